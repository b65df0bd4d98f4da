{-# LANGUAGE TemplateHaskellQuotes #-}
import Language.Haskell.TH

negated :: Code Q Bool -> Code Q Bool
negated x = [|| not $$x ||]

wrong :: Code Q (Int -> Bool)
wrong = [|| \n -> $$(negated [|| n ||]) ||]

main :: IO ()
main = return ()
