-- System.Console.GetOpt under each ordering, with its errors and its usage table.
import System.Console.GetOpt

options :: [OptDescr String]
options =
  [ Option "v" ["verbose"] (NoArg "verbose") "say more"
  , Option "V?" ["version", "release"] (NoArg "version") "show the version\nand stop"
  , Option "o" ["output"] (OptArg (("out:" ++) . show) "FILE") ""
  , Option "n" ["name", "name-of"] (ReqArg ("name:" ++) "USER") "who to greet"
  , Option "" ["name-only"] (NoArg "only") "nothing else"
  , Option "x" [] (NoArg "x1") "one"
  , Option "x" [] (NoArg "x2") "two"
  ]

main :: IO ()
main = do
  putStr (usageInfo "Usage: greet" options)
  sequence_
    [ print (getOpt order options (words arguments))
    | arguments <-
        [ "a -v b -- -V c", "-vVnbob -o -ofile -n al -", "--ver --verb --verbose=1 --out --out= --out=f"
        , "--name x --name=y --name-o --nam", "-qv --what=1 -xv -n", "--name", "-- a"
        ]
    , order <- [RequireOrder, Permute, ReturnInOrder ("arg:" ++)]
    ]
  print (getOpt' Permute (map (fmap length) options) ["-zv", "--y", "w"])
