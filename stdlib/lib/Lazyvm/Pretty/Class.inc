-- The class of values that have a document, whose type is DOC.

-- | How much detail to show.
newtype PrettyLevel = PrettyLevel Int
  deriving (Eq, Ord, Show)

prettyNormal :: PrettyLevel
prettyNormal = PrettyLevel 0

-- | An instance needs 'pPrintPrec' or 'pPrint'.
class Pretty a where
  pPrintPrec :: PrettyLevel -> Rational -> a -> DOC
  pPrintPrec _ _ = pPrint

  pPrint :: a -> DOC
  pPrint = item prettyNormal

  pPrintList :: PrettyLevel -> [a] -> DOC
  pPrintList level = brackets . commas . map (item level)

prettyShow :: Pretty a => a -> String
prettyShow = render . pPrint

prettyParen :: Bool -> DOC -> DOC
prettyParen = maybeParens

item :: Pretty a => PrettyLevel -> a -> DOC
item level = pPrintPrec level 0

commas :: [DOC] -> DOC
commas = fsep . punctuate comma

applied :: Pretty a => PrettyLevel -> Rational -> String -> a -> DOC
applied level precedence name x = maybeParens (precedence > 10) (text name <+> pPrintPrec level 11 x)

instance Pretty Int where pPrint = int
instance Pretty Integer where pPrint = integer
instance Pretty Float where pPrint = float
instance Pretty Double where pPrint = double
instance Pretty () where pPrint _ = text "()"
instance Pretty Bool where pPrint = text . show
instance Pretty Ordering where pPrint = text . show

instance Pretty Char where
  pPrint = char
  pPrintList _ = text . show

instance Pretty a => Pretty [a] where
  pPrintPrec level _ = pPrintList level

instance Pretty a => Pretty (Maybe a) where
  pPrintPrec level precedence = maybe (text "Nothing") (applied level precedence "Just")

instance (Pretty a, Pretty b) => Pretty (Either a b) where
  pPrintPrec level precedence = either (applied level precedence "Left") (applied level precedence "Right")

instance (Pretty a, Pretty b) => Pretty (a, b) where
  pPrintPrec level _ (a, b) = parens (commas [item level a, item level b])

instance (Pretty a, Pretty b, Pretty c) => Pretty (a, b, c) where
  pPrintPrec level _ (a, b, c) = parens (commas [item level a, item level b, item level c])

instance (Pretty a, Pretty b, Pretty c, Pretty d) => Pretty (a, b, c, d) where
  pPrintPrec level _ (a, b, c, d) = parens (commas [item level a, item level b, item level c, item level d])

instance (Pretty a, Pretty b, Pretty c, Pretty d, Pretty e) => Pretty (a, b, c, d, e) where
  pPrintPrec level _ (a, b, c, d, e) = parens (commas [item level a, item level b, item level c, item level d, item level e])

instance (Pretty a, Pretty b, Pretty c, Pretty d, Pretty e, Pretty f) => Pretty (a, b, c, d, e, f) where
  pPrintPrec level _ (a, b, c, d, e, f) = parens (commas [item level a, item level b, item level c, item level d, item level e, item level f])

instance (Pretty a, Pretty b, Pretty c, Pretty d, Pretty e, Pretty f, Pretty g) => Pretty (a, b, c, d, e, f, g) where
  pPrintPrec level _ (a, b, c, d, e, f, g) = parens (commas [item level a, item level b, item level c, item level d, item level e, item level f, item level g])

instance (Pretty a, Pretty b, Pretty c, Pretty d, Pretty e, Pretty f, Pretty g, Pretty h) => Pretty (a, b, c, d, e, f, g, h) where
  pPrintPrec level _ (a, b, c, d, e, f, g, h) = parens (commas [item level a, item level b, item level c, item level d, item level e, item level f, item level g, item level h])
