//! What the usual library functions do with a list or an action, by name.
//!
//! A name means the same in every library, as `foldl'` does for lists, text and vectors, and in a
//! prelude that whnf cannot see. A project's own functions are never looked up here.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Walks all of a sequence, and gives one value.
    Reduce,
    /// May walk all of a sequence, and gives one value, which need not be small.
    Consume,
    /// Walks all of a sequence for its effects.
    Traverse,
    /// Runs actions, and gives the list of their results.
    Collect,
    /// Makes a sequence from another, cell by cell.
    Transform,
    /// Looks only at the start of a sequence.
    Peek,
    /// Makes an action that does nothing but give its argument.
    Return,
    /// Writes its last argument to a reference or a channel.
    Store,
    /// Changes a reference or a state with its last argument, a function.
    Modify,
    /// Gives a value that a reference, a state or an environment goes on holding.
    Load,
    /// Needs the values of all its operands, which are numbers.
    Arithmetic,
}

pub fn role(name: &str) -> Option<Role> {
    Some(match name {
        "sum" | "product" | "length" | "genericLength" | "count" | "maximum" | "minimum"
        | "maximumBy" | "minimumBy" | "last" | "foldl" | "foldl'" | "foldl1" | "foldl1'"
        | "foldr" | "foldr'" | "foldr1" | "foldMap'" => Role::Reduce,

        "and" | "or" | "all" | "any" | "elem" | "notElem" | "mconcat" | "fold" | "foldMap"
        | "fromListWith" | "accumArray" => Role::Consume,

        "print" | "mapM_" | "forM_" | "traverse_" | "for_" | "sequence_" | "zipWithM_"
        | "foldM" | "foldM_" | "foldlM" | "putStr" | "putStrLn" | "hPutStr" | "hPutStrLn"
        | "hPut" | "writeFile" | "appendFile" => Role::Traverse,

        "mapM" | "forM" | "traverse" | "for" | "sequence" | "sequenceA" | "replicateM"
        | "zipWithM" => Role::Collect,

        "map" | "fmap" | "<$>" | "filter" | "concat" | "concatMap" | "mapMaybe" | "catMaybes"
        | "lefts" | "rights" | "zip" | "zip3" | "zipWith" | "lines" | "words" | "unlines"
        | "unwords" | "tail" | "drop" | "dropWhile" | "take" | "takeWhile" | "scanl" | "scanl'"
        | "++" | "group" | "toChunks" | "unpack" | "decodeUtf8" => Role::Transform,

        "null" | "head" | "listToMaybe" => Role::Peek,

        "return" | "pure" => Role::Return,

        "writeIORef" | "atomicWriteIORef" | "writeSTRef" | "writeTVar" | "putMVar" | "putTMVar"
        | "writeChan" | "writeTChan" | "writeTQueue" | "writeTBQueue" => Role::Store,

        "modifyIORef" | "modifyIORef'" | "atomicModifyIORef" | "atomicModifyIORef'"
        | "modifySTRef" | "modifySTRef'" | "modifyTVar" | "modifyTVar'" | "modifyMVar"
        | "modifyMVar_" | "modify" | "modify'" => Role::Modify,

        "readIORef" | "readSTRef" | "readTVar" | "readTVarIO" | "readMVar" | "takeMVar" | "get"
        | "gets" | "getState" | "use" | "ask" | "asks" | "view" => Role::Load,

        "+" | "-" | "*" | "/" | "div" | "mod" | "quot" | "rem" | "max" | "min" | "succ" | "xor"
        | ".&." | ".|." | "gcd" | "lcm" | "fromIntegral" => Role::Arithmetic,

        _ => return None,
    })
}
