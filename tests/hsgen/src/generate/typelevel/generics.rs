//! Generic functions, on a random data type.

use crate::code::Code;
use crate::generate::Generator;
use crate::types::{Choices, Type};

/// Each is a topic on the type `SUBJECT`.
const FUNCTIONS: [&str; 3] = [
    r#"class Render% f where
  render% :: f p -> String
instance (G.Datatype d, Render% f) => Render% (G.D1 d f) where
  render% m@(G.M1 x) = G.datatypeName m ++ ['!' | G.isNewtype m] ++ " " ++ render% x
instance («G.Constructor¦G.Datatype» c, Render% f) => Render% (G.C1 c f) where
  render% m@(G.M1 x) = G.conName m ++ ['#' | G.conIsRecord m] ++ "(" ++ render% x ++ ")"
instance (G.Selector s, Render% f) => Render% (G.S1 s f) where
  render% m@(G.M1 x) = G.selName m ++ take 1 (show (G.selSourceStrictness m)) ++ render% x
instance (Render% f, Render% g) => Render% (f G.:+: g) where
  render% (G.L1 x) = 'l' : render% x
  render% (G.R1 x) = 'r' : render% x
instance (Render% f, «Render% g¦Functor g») => Render% (f G.:*: g) where
  render% (x G.:*: y) = "<" ++ render% x ++ "," ++ render% y ++ ">"
instance Show a => Render% («G.K1 i a¦G.K1 a») where
  render% = show . G.unK1
instance Render% G.U1 where
  render% _ = "."
--
class Named% a where
  named% :: a -> String
  default named% :: («G.Generic¦Show» a, Render% (G.Rep a)) => a -> String
  named% = render% . G.from
--
deriving anyclass instance Named% SUBJECT
? named% :: SUBJECT -> [Char]
"#,
    "same% :: SUBJECT -> SUBJECT -> (Bool, Ordering)
same% x y = (rep x == rep y, compare (rep x) (rep y))
  where rep v = G.from v :: G.Rep «SUBJECT¦[SUBJECT]» ()
back% :: SUBJECT -> SUBJECT
back% = G.to . «G.from¦G.from . Just»
? same% :: SUBJECT -> SUBJECT -> (Bool, Ordering)
? back% :: SUBJECT -> SUBJECT
",
    "type family Count% (f :: K.Type -> K.Type) :: TL.Nat where
  Count% (G.C1 c f) = 1
  Count% (G.M1 i c f) = Count% f
  Count% (f G.:+: g) = «Count% f TL.+ Count% g¦Count% (f, g)¦¿Count% f»
--
count% :: Integer
count% = TL.natVal (Px.Proxy :: Px.Proxy (Count% («G.Rep ¦»SUBJECT)))
? count% :: Integer
",
];

const HIGHER: &str = "deriving instance G.Generic1 «NAME¦(NAME a)»
--
mapped% :: NAME Int -> ([Int], NAME Bool)
mapped% x = (foldr (:) [] (G.from1 x), G.to1 (fmap «even¦succ» (G.from1 x)))
? mapped% :: NAME Int -> ([Int], NAME Bool)
";

impl Generator {
    /// The data type is added to `parts`.
    pub(super) fn generics(&mut self, parts: &mut Vec<Code>) -> String {
        let (ty, is_functor) = loop {
            parts.push(self.data_type());
            if let Some(data) = self.data.last().filter(|data| data.derives) {
                break (data.ty.clone(), data.is_functor);
            }
        };
        if is_functor && self.chance(60) {
            return HIGHER.replace("NAME", &ty.name);
        }
        let subject = ty.with(&Choices(vec![("a".into(), Type::named("Int"))]));
        let functions = self
            .pick(&FUNCTIONS)
            .replace("SUBJECT", &subject.to_string());
        format!("deriving instance G.Generic {ty}\n--\n{functions}")
    }
}
