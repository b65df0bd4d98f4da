-- Documents with annotations, and the class of values that have a document.
import Prelude hiding ((<>))
import Text.PrettyPrint.Annotated.HughesPJClass
import qualified Text.PrettyPrint.HughesPJClass as Plain

data Term = Number Int | Sum [Term]

instance Pretty Term where
  pPrintPrec _ _ (Number n) = int n
  pPrintPrec level precedence (Sum terms) = maybeParens (precedence > 6) (sep (punctuate (text " +") (map (pPrintPrec level 7) terms)))

main :: IO ()
main = do
  let word n = annotate n (text (replicate n 'x'))
      doc = annotate 0 (hang (word 3) 2 (fsep (map word [20 .. 26]))) $$ nest 4 (annotate 1 empty <> word 2 <+> text "end")
  putStrLn (render doc)
  print (snd (renderSpans doc))
  putStrLn (renderDecorated (\n -> "<" ++ show n ++ ">") (const "</>") (fmap (+ 1) doc))
  renderDecoratedM print (const (putStr ".")) putStr (putStrLn "!") (word 1 <+> word 2)
  print (fullRenderAnn OneLineMode 10 1 (:) [] (word 1 $+$ char 'c'), isEmpty (annotate () empty))
  putStrLn (prettyShow (Just (Sum [Number 1, Sum (map Number [1000 .. 1003])]), [Left 'a', Right "b\n"]))
  putStrLn (Plain.prettyShow (Just (Just (-1 :: Int)), [[1 .. 30 :: Integer]], (), LT, 1.5 :: Double))
