{-# LANGUAGE FlexibleContexts #-}

-- | Calls of the modelled functions of the popular packages. Those named `trap…` are run.
module Program where

import Conduit
import qualified Control.Concurrent.Async as Async
import Control.Concurrent.Extra
import qualified Control.Foldl as Foldl
import Control.Lens
import Control.Monad
import Control.Monad.Extra
import Control.Monad.Loops
import Control.Monad.State.Strict
import qualified Data.ByteString as Bytes
import qualified Data.ByteString.Builder as Builder
import qualified Data.Conduit.List as ConduitList
import qualified Data.EnumMap.Lazy as EnumMap
import qualified Data.EnumMap.Strict as StrictEnumMap
import Data.Foldable (toList)
import qualified Data.HashMap.Lazy as HashMap
import qualified Data.HashMap.Strict as StrictHashMap
import qualified Data.HashSet as HashSet
import Data.Profunctor.Unsafe ((#.), (.#))
import qualified Data.Text.Lazy.Builder as TextBuilder
import qualified Data.Vector as Vector
import qualified Data.Vector.Storable as Storable
import qualified Data.Vector.Unboxed as Unboxed
import qualified Lens.Micro as Micro
import qualified Lens.Micro.Mtl as Micro
import RIO (runRIO)
import qualified UnliftIO

type Pairs = [(Int, Int)]

trapHashMapInsert :: Int -> Int -> Pairs -> Pairs
trapHashMapInsert k v ps = HashMap.toList (HashMap.insert k v (HashMap.fromList ps))

trapHashMapInsertWith :: (Int -> Int -> Int) -> Int -> Int -> Pairs -> Pairs
trapHashMapInsertWith f k v ps = HashMap.toList (HashMap.insertWith f k v (HashMap.fromList ps))

trapHashMapAdjust :: (Int -> Int) -> Int -> Pairs -> Pairs
trapHashMapAdjust f k ps = HashMap.toList (HashMap.adjust f k (HashMap.fromList ps))

trapHashMapUpdate :: (Int -> Maybe Int) -> Int -> Pairs -> Pairs
trapHashMapUpdate f k ps = HashMap.toList (HashMap.update f k (HashMap.fromList ps))

trapHashMapAlter :: (Maybe Int -> Maybe Int) -> Int -> Pairs -> Pairs
trapHashMapAlter f k ps = HashMap.toList (HashMap.alter f k (HashMap.fromList ps))

trapHashMapMap :: (Int -> Int) -> Pairs -> Pairs
trapHashMapMap f ps = HashMap.toList (HashMap.map f (HashMap.fromList ps))

trapHashMapUnionWith :: (Int -> Int -> Int) -> Pairs -> Pairs -> Pairs
trapHashMapUnionWith f ps qs = HashMap.toList (HashMap.unionWith f (HashMap.fromList ps) (HashMap.fromList qs))

trapHashMapFromListWith :: (Int -> Int -> Int) -> Pairs -> Pairs
trapHashMapFromListWith f ps = HashMap.toList (HashMap.fromListWith f ps)

trapHashMapFind :: Int -> Int -> Pairs -> Int
trapHashMapFind v k ps = HashMap.findWithDefault v k (HashMap.fromList ps)

trapStrictHashMapInsert :: Int -> Int -> Pairs -> Pairs
trapStrictHashMapInsert k v ps = StrictHashMap.toList (StrictHashMap.insert k v (StrictHashMap.fromList ps))

trapStrictHashMapInsertWith :: (Int -> Int -> Int) -> Int -> Int -> Pairs -> Pairs
trapStrictHashMapInsertWith f k v ps = StrictHashMap.toList (StrictHashMap.insertWith f k v (StrictHashMap.fromList ps))

trapStrictHashMapAdjust :: (Int -> Int) -> Int -> Pairs -> Pairs
trapStrictHashMapAdjust f k ps = StrictHashMap.toList (StrictHashMap.adjust f k (StrictHashMap.fromList ps))

trapStrictHashMapUpdate :: (Int -> Maybe Int) -> Int -> Pairs -> Pairs
trapStrictHashMapUpdate f k ps = StrictHashMap.toList (StrictHashMap.update f k (StrictHashMap.fromList ps))

trapStrictHashMapAlter :: (Maybe Int -> Maybe Int) -> Int -> Pairs -> Pairs
trapStrictHashMapAlter f k ps = StrictHashMap.toList (StrictHashMap.alter f k (StrictHashMap.fromList ps))

trapStrictHashMapMap :: (Int -> Int) -> Pairs -> Pairs
trapStrictHashMapMap f ps = StrictHashMap.toList (StrictHashMap.map f (StrictHashMap.fromList ps))

trapStrictHashMapUnionWith :: (Int -> Int -> Int) -> Pairs -> Pairs -> Pairs
trapStrictHashMapUnionWith f ps qs = StrictHashMap.toList (StrictHashMap.unionWith f (StrictHashMap.fromList ps) (StrictHashMap.fromList qs))

trapStrictHashMapFromListWith :: (Int -> Int -> Int) -> Pairs -> Pairs
trapStrictHashMapFromListWith f ps = StrictHashMap.toList (StrictHashMap.fromListWith f ps)

trapEnumMapInsert :: Int -> Int -> Pairs -> Pairs
trapEnumMapInsert k v ps = EnumMap.toList (EnumMap.insert k v (EnumMap.fromList ps))

trapEnumMapInsertWith :: (Int -> Int -> Int) -> Int -> Int -> Pairs -> Pairs
trapEnumMapInsertWith f k v ps = EnumMap.toList (EnumMap.insertWith f k v (EnumMap.fromList ps))

trapEnumMapAdjust :: (Int -> Int) -> Int -> Pairs -> Pairs
trapEnumMapAdjust f k ps = EnumMap.toList (EnumMap.adjust f k (EnumMap.fromList ps))

trapEnumMapUpdate :: (Int -> Maybe Int) -> Int -> Pairs -> Pairs
trapEnumMapUpdate f k ps = EnumMap.toList (EnumMap.update f k (EnumMap.fromList ps))

trapEnumMapAlter :: (Maybe Int -> Maybe Int) -> Int -> Pairs -> Pairs
trapEnumMapAlter f k ps = EnumMap.toList (EnumMap.alter f k (EnumMap.fromList ps))

trapEnumMapMap :: (Int -> Int) -> Pairs -> Pairs
trapEnumMapMap f ps = EnumMap.toList (EnumMap.map f (EnumMap.fromList ps))

trapEnumMapUnionWith :: (Int -> Int -> Int) -> Pairs -> Pairs -> Pairs
trapEnumMapUnionWith f ps qs = EnumMap.toList (EnumMap.unionWith f (EnumMap.fromList ps) (EnumMap.fromList qs))

trapEnumMapFromListWith :: (Int -> Int -> Int) -> Pairs -> Pairs
trapEnumMapFromListWith f ps = EnumMap.toList (EnumMap.fromListWith f ps)

trapEnumMapFind :: Int -> Int -> Pairs -> Int
trapEnumMapFind v k ps = EnumMap.findWithDefault v k (EnumMap.fromList ps)

trapStrictEnumMapInsert :: Int -> Int -> Pairs -> Pairs
trapStrictEnumMapInsert k v ps = StrictEnumMap.toList (StrictEnumMap.insert k v (StrictEnumMap.fromList ps))

trapStrictEnumMapInsertWith :: (Int -> Int -> Int) -> Int -> Int -> Pairs -> Pairs
trapStrictEnumMapInsertWith f k v ps = StrictEnumMap.toList (StrictEnumMap.insertWith f k v (StrictEnumMap.fromList ps))

trapStrictEnumMapAdjust :: (Int -> Int) -> Int -> Pairs -> Pairs
trapStrictEnumMapAdjust f k ps = StrictEnumMap.toList (StrictEnumMap.adjust f k (StrictEnumMap.fromList ps))

trapStrictEnumMapUpdate :: (Int -> Maybe Int) -> Int -> Pairs -> Pairs
trapStrictEnumMapUpdate f k ps = StrictEnumMap.toList (StrictEnumMap.update f k (StrictEnumMap.fromList ps))

trapStrictEnumMapAlter :: (Maybe Int -> Maybe Int) -> Int -> Pairs -> Pairs
trapStrictEnumMapAlter f k ps = StrictEnumMap.toList (StrictEnumMap.alter f k (StrictEnumMap.fromList ps))

trapStrictEnumMapMap :: (Int -> Int) -> Pairs -> Pairs
trapStrictEnumMapMap f ps = StrictEnumMap.toList (StrictEnumMap.map f (StrictEnumMap.fromList ps))

trapStrictEnumMapUnionWith :: (Int -> Int -> Int) -> Pairs -> Pairs -> Pairs
trapStrictEnumMapUnionWith f ps qs = StrictEnumMap.toList (StrictEnumMap.unionWith f (StrictEnumMap.fromList ps) (StrictEnumMap.fromList qs))

trapStrictEnumMapFromListWith :: (Int -> Int -> Int) -> Pairs -> Pairs
trapStrictEnumMapFromListWith f ps = StrictEnumMap.toList (StrictEnumMap.fromListWith f ps)

trapHashMapFoldr :: (Int -> Int -> Int) -> Int -> Pairs -> Int
trapHashMapFoldr f z xs = HashMap.foldr f z (HashMap.fromList xs)

trapHashMapFoldrStrict :: (Int -> Int -> Int) -> Int -> Pairs -> Int
trapHashMapFoldrStrict f z xs = HashMap.foldr' f z (HashMap.fromList xs)

trapHashMapFoldl :: (Int -> Int -> Int) -> Int -> Pairs -> Int
trapHashMapFoldl f z xs = HashMap.foldl f z (HashMap.fromList xs)

trapHashMapFoldlStrict :: (Int -> Int -> Int) -> Int -> Pairs -> Int
trapHashMapFoldlStrict f z xs = HashMap.foldl' f z (HashMap.fromList xs)

trapEnumMapFoldr :: (Int -> Int -> Int) -> Int -> Pairs -> Int
trapEnumMapFoldr f z xs = EnumMap.foldr f z (EnumMap.fromList xs)

trapEnumMapFoldl :: (Int -> Int -> Int) -> Int -> Pairs -> Int
trapEnumMapFoldl f z xs = EnumMap.foldl f z (EnumMap.fromList xs)

trapEnumMapFoldlStrict :: (Int -> Int -> Int) -> Int -> Pairs -> Int
trapEnumMapFoldlStrict f z xs = EnumMap.foldl' f z (EnumMap.fromList xs)

trapHashSetFoldr :: (Int -> Int -> Int) -> Int -> [Int] -> Int
trapHashSetFoldr f z xs = HashSet.foldr f z (HashSet.fromList xs)

trapHashSetFoldlStrict :: (Int -> Int -> Int) -> Int -> [Int] -> Int
trapHashSetFoldlStrict f z xs = HashSet.foldl' f z (HashSet.fromList xs)

trapVectorFoldr :: (Int -> Int -> Int) -> Int -> [Int] -> Int
trapVectorFoldr f z xs = Vector.foldr f z (Vector.fromList xs)

trapVectorFoldrStrict :: (Int -> Int -> Int) -> Int -> [Int] -> Int
trapVectorFoldrStrict f z xs = Vector.foldr' f z (Vector.fromList xs)

trapVectorFoldl :: (Int -> Int -> Int) -> Int -> [Int] -> Int
trapVectorFoldl f z xs = Vector.foldl f z (Vector.fromList xs)

trapVectorFoldlStrict :: (Int -> Int -> Int) -> Int -> [Int] -> Int
trapVectorFoldlStrict f z xs = Vector.foldl' f z (Vector.fromList xs)

trapUnboxedFoldr :: (Int -> Int -> Int) -> Int -> [Int] -> Int
trapUnboxedFoldr f z xs = Unboxed.foldr f z (Unboxed.fromList xs)

trapUnboxedFoldl :: (Int -> Int -> Int) -> Int -> [Int] -> Int
trapUnboxedFoldl f z xs = Unboxed.foldl f z (Unboxed.fromList xs)

trapUnboxedFoldlStrict :: (Int -> Int -> Int) -> Int -> [Int] -> Int
trapUnboxedFoldlStrict f z xs = Unboxed.foldl' f z (Unboxed.fromList xs)

trapStorableFoldl :: (Int -> Int -> Int) -> Int -> [Int] -> Int
trapStorableFoldl f z xs = Storable.foldl f z (Storable.fromList xs)

trapStorableFoldlStrict :: (Int -> Int -> Int) -> Int -> [Int] -> Int
trapStorableFoldlStrict f z xs = Storable.foldl' f z (Storable.fromList xs)

trapVectorFoldM :: (Int -> Int -> IO Int) -> Int -> [Int] -> IO Int
trapVectorFoldM f z xs = Vector.foldM f z (Vector.fromList xs)

trapVectorFoldMStrict :: (Int -> Int -> Maybe Int) -> Int -> [Int] -> Maybe Int
trapVectorFoldMStrict f z xs = Vector.foldM' f z (Vector.fromList xs)

trapVectorMapM :: (Int -> IO ()) -> [Int] -> IO ()
trapVectorMapM f xs = Vector.mapM_ f (Vector.fromList xs)

trapVectorSum :: [Int] -> Int
trapVectorSum xs = (sum) (Vector.fromList xs)

trapVectorLength :: [Int] -> Int
trapVectorLength xs = (length) (Vector.fromList xs)

trapVectorElem :: [Int] -> Int
trapVectorElem xs = (fromEnum . elem 1) (Vector.fromList xs)

trapVectorNull :: [Int] -> Int
trapVectorNull xs = (fromEnum . null) (Vector.fromList xs)

trapVectorList :: [Int] -> Int
trapVectorList xs = (length . take 1 . toList) (Vector.fromList xs)

trapLensOver :: (Int -> Int) -> (Int, Int) -> (Int, Int)
trapLensOver f p = over _1 f p

trapLensSet :: Int -> (Int, Int) -> Int
trapLensSet v p = set _2 v p ^. _2

trapLensAdd :: Int -> (Int, Int) -> Int
trapLensAdd v p = (_1 +~ v) p ^. _1

trapLensOwn :: (Int -> Int) -> (Int -> Int -> Int) -> Int -> Int -> Int
trapLensOwn get put v s = set (lens get put) v s

trapLensState :: Int -> Int -> (Int, Int) -> Int
trapLensState v w p = evalState (_1 += v >> _2 .= w >> use _1) p

trapMicroOver :: (Int -> Int) -> (Int, Int) -> (Int, Int)
trapMicroOver f p = Micro.over Micro._1 f p

trapMicroSet :: Int -> (Int, Int) -> Int
trapMicroSet v p = Micro.set Micro._2 v p Micro.^. Micro._2

trapMicroAdd :: Int -> (Int, Int) -> Int
trapMicroAdd v p = (Micro._1 Micro.+~ v) p Micro.^. Micro._1

trapMicroOwn :: (Int -> Int) -> (Int -> Int -> Int) -> Int -> Int -> Int
trapMicroOwn get put v s = Micro.set (Micro.lens get put) v s

trapMicroState :: Int -> Int -> (Int, Int) -> Int
trapMicroState v w p = evalState (Micro._1 Micro.+= v >> Micro._2 Micro..= w >> Micro.use Micro._1) p

trapVar :: (Int -> IO Int) -> Int -> IO Int
trapVar f v = newVar v >>= \var -> modifyVar_ var f >> readVar var

trapLock :: Int -> IO Int -> IO Int
trapLock n action = newLock >>= \lock -> withLock (n `seq` lock) action

trapProfunctor :: (Int -> Int) -> (Int -> Int) -> (Int -> Int) -> Int -> Int
trapProfunctor before after f = dimap before after f

trapProfunctorSides :: (Int -> Int) -> (Int -> Int) -> (Int -> Int) -> Int -> Int
trapProfunctorSides before after f = lmap before (rmap after f)

trapProfunctorCoercions :: (Int -> Int) -> (Int -> Int) -> (Int -> Int) -> Int -> Int
trapProfunctorCoercions before after f = after #. f .# before

trapProfunctorUnapplied :: (Int -> Int) -> (Int -> Int) -> Int
trapProfunctorUnapplied after f = rmap after f `seq` lmap after f `seq` (after #. f) `seq` 0

trapVarStrict :: (Int -> IO Int) -> Int -> IO Int
trapVarStrict f v = newVar v >>= \var -> modifyVar_' var f >> readVar var

trapVarWritten :: Int -> Int -> IO Int
trapVarWritten v w = newVar v >>= \var -> writeVar' var w >> readVar var

trapUnliftRef :: (Int -> Int) -> Int -> IO Int
trapUnliftRef f v = runRIO () (UnliftIO.newIORef v >>= \r -> UnliftIO.modifyIORef' r f >> UnliftIO.readIORef r)

trapUnliftMVar :: (Int -> IO (Int, Int)) -> Int -> IO Int
trapUnliftMVar f v = UnliftIO.newMVar v >>= \var -> UnliftIO.modifyMVar var f

trapWithAsync :: Int -> Int -> IO Int
trapWithAsync v w = Async.withAsync (pure v) (\a -> w `seq` Async.wait a)

trapConcurrently :: Int -> [Int] -> IO ()
trapConcurrently v xs = Async.forConcurrently_ xs (\_ -> pure v)

trapConduitFold :: (Int -> Int -> Int) -> Int -> [Int] -> Int
trapConduitFold f z xs = runConduitPure (yieldMany xs .| foldlC f z)

trapConduitFoldM :: (Int -> Int -> IO Int) -> Int -> [Int] -> IO Int
trapConduitFoldM f z xs = runConduit (yieldMany xs .| foldMC f z)

trapConduitAccum :: (Int -> Int -> (Int, Int)) -> Int -> [Int] -> [Int]
trapConduitAccum f z xs = runConduitPure (yieldMany xs .| void (ConduitList.mapAccum f z) .| sinkList)

trapFoldl :: (Int -> Int -> Int) -> Int -> [Int] -> Int
trapFoldl f z xs = Foldl.fold (Foldl.Fold f z id) xs

trapLoop :: Int -> Int -> Int
trapLoop n v = loop (\k -> if k <= 0 then Right v else Left (k - 1)) n

trapWhenJust :: Maybe Int -> (Int -> IO ()) -> IO ()
trapWhenJust m f = whenJust m f

trapIfM :: Bool -> Int -> Int -> IO Int
trapIfM b v w = ifM (pure b) (pure $! v) (pure w)

trapIterateUntil :: Int -> Int -> Maybe Int
trapIterateUntil n v = iterateUntilM (>= n) (\k -> Just (k + 1)) v

trapBuilderConcat :: [Int] -> Bool
trapBuilderConcat ns = mconcat (map Builder.intDec ns) `seq` True

trapBuilderFoldMap :: [Int] -> Bool
trapBuilderFoldMap ns = foldMap Builder.intDec ns `seq` True

trapTextBuilderConcat :: [[Char]] -> Bool
trapTextBuilderConcat parts = mconcat (map TextBuilder.fromString parts) `seq` True

trapBytesAppend :: Int -> Int -> Int
trapBytesAppend m n = Bytes.length (Bytes.append (Bytes.replicate m 0) (Bytes.replicate n 0))
