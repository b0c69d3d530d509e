module Data.Bool where

bool no yes condition = if condition then yes else no
