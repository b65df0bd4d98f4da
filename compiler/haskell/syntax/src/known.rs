//! The entities that the compiler knows by name.
//!
//! Those of `Lazyvm.Prim` are built in. The library must declare each of the
//! others in the module given here. All are constants, usable in patterns.

use crate::{GlobalName, LocalId, Namespace, Symbol};

macro_rules! known {
    (
        symbols { $($symbol:ident = $symbol_text:literal;)* }
        $($module:ident = $module_text:literal { $($constant:ident = $namespace:ident $text:literal;)* })*
    ) => {
        /// Every text of the table. A symbol's index is that of its first occurrence.
        pub(crate) const TEXTS: &[&str] = &[$($symbol_text,)* $($module_text, $($text,)*)*];

        /// Spellings with a special meaning.
        pub mod sym {
            use super::Symbol;
            $(pub const $symbol: Symbol = Symbol::known($symbol_text);)*
        }

        /// The names of the modules that declare known entities.
        pub mod module {
            use super::Symbol;
            $(pub const $module: Symbol = Symbol::known($module_text);)*
        }

        $($(pub const $constant: GlobalName = GlobalName {
            module: module::$module,
            namespace: Namespace::$namespace,
            name: Symbol::known($text),
        };)*)*

        /// Every entity of the table.
        pub const ALL: &[GlobalName] = &[$($($constant,)*)*];
    };
}

known! {
    symbols {
        MAIN_MODULE = "Main";
        MAIN = "main";
        PRELUDE = "Prelude";
        MINUS = "-";
        PLUS = "+";
        STAR = "*";
        DOT = ".";
        BANG = "!";
        TILDE = "~";
        COLON = ":";
        ANYCLASS = "anyclass";
        AS = "as";
        FAMILY = "family";
        FORALL = "forall";
        HIDING = "hiding";
        PATTERN = "pattern";
        QUALIFIED = "qualified";
        ROLE = "role";
        SAFE = "safe";
        STOCK = "stock";
        VIA = "via";
        ENTRY = "$main";
        PERFORMED = "$performed";
        TEMPORARY = "t";
        ELEMENT = "a";
        MONAD_VARIABLE = "m";
        ROW_VARIABLE = "r";
        FIELD_VARIABLE = "f";
        QUESTION = "?";
        KIND_VARIABLE = "k";
    }
    PRIM = "Lazyvm.Prim" {
        ARROW = Type "->";
        LIST = Type "[]";
        UNIT_TYPE = Type "()";
        TYPE = Type "Type";
        CONSTRAINT = Type "Constraint";
        EQUALITY = Type "~";
        COERCIBLE = Type "Coercible";
        REC = Type "Rec";
        ROW_KIND = Type "Row";
        FIELD_KIND = Type "Field";
        PRESENT_FIELD = Type "Present";
        PATTERNED_ROW = Type "Of";
        FIELD_OF = Type "FieldOf";
        KIND_OF = Type "KindOf";
        FUNCTION_OF = Type "FunctionOf";
        ARGUMENT_OF = Type "ArgumentOf";
        NIL = Value "[]";
        CONS = Value ":";
        UNIT = Value "()";
    }
    BASE = "Lazyvm.Base" {
        INT = Type "Int";
        INTEGER = Type "Integer";
        CHAR = Type "Char";
        WORD = Type "Word";
        DOUBLE = Type "Double";
        FLOAT = Type "Float";
        IO = Type "IO";
        ST = Type "ST";
        BYTES = Type "Bytes";
        STRING = Type "String";
        BOOL = Type "Bool";
        FALSE = Value "False";
        TRUE = Value "True";
        ORDERING = Type "Ordering";
        ORDERING_LT = Value "LT";
        ORDERING_EQ = Value "EQ";
        ORDERING_GT = Value "GT";
        MAYBE = Type "Maybe";
        NOTHING = Value "Nothing";
        JUST = Value "Just";
        EQ = Type "Eq";
        EQUAL = Value "==";
        ORD = Type "Ord";
        COMPARE = Value "compare";
        THEN_COMPARE = Value "thenCompare";
        LESS = Value "<";
        LESS_EQUAL = Value "<=";
        GREATER = Value ">";
        GREATER_EQUAL = Value ">=";
        NUM = Type "Num";
        PLUS = Value "+";
        MINUS = Value "-";
        TIMES = Value "*";
        NEGATE = Value "negate";
        FROM_INTEGER = Value "fromInteger";
        FUNCTOR = Type "Functor";
        FMAP = Value "fmap";
        APPLICATIVE = Type "Applicative";
        PURE = Value "pure";
        AP = Value "<*>";
        LIFT_A2 = Value "liftA2";
        MONAD = Type "Monad";
        BIND = Value ">>=";
        THEN = Value ">>";
        MONAD_FAIL = Type "MonadFail";
        FAIL = Value "fail";
        IS_STRING = Type "IsString";
        FROM_STRING = Value "fromString";
        AND = Value "&&";
        OR = Value "||";
        NOT = Value "not";
        COMPOSE = Value ".";
        DOLLAR = Value "$";
        APPEND = Value "++";
        MAP = Value "map";
        SEQ = Value "seq";
        OTHERWISE = Value "otherwise";
        COERCE = Value "coerce";
        BUILD = Value "build";
        FOLDR_LIST = Value "foldrList";
        EQ_STRING = Value "eqString";
        ERROR = Value "error";
        ERROR_WITHOUT_STACK_TRACE = Value "errorWithoutStackTrace";
        CALL_STACK = Type "CallStack";
        HAS_CALL_STACK = Type "HasCallStack";
        CURRENT_CALL_STACK = Value "currentCallStack";
        EMPTY_CALL_STACK = Value "emptyCallStack";
        PUSH_CALL_SITE = Value "pushCallSite";
        UNPACK_STRING = Value "unpackString";
        PATTERN_FAIL = Value "patternFail";
        NO_METHOD = Value "noMethod";
        RECORD_SELECTOR_FAIL = Value "recordSelectorFail";
        RECORD_CON_FAIL = Value "recordConFail";
        CON_TAG = Value "conTag";
        TAG_TO_CON = Value "tagToCon";
    }
    LIST = "Lazyvm.List" {
        ZIP = Value "zip";
    }
    ENUM = "Lazyvm.Enum" {
        ENUM = Type "Enum";
        SUCC = Value "succ";
        PRED = Value "pred";
        TO_ENUM = Value "toEnum";
        FROM_ENUM = Value "fromEnum";
        ENUM_FROM = Value "enumFrom";
        ENUM_FROM_THEN = Value "enumFromThen";
        ENUM_FROM_TO = Value "enumFromTo";
        ENUM_FROM_THEN_TO = Value "enumFromThenTo";
        BOUNDED = Type "Bounded";
        MIN_BOUND = Value "minBound";
        MAX_BOUND = Value "maxBound";
        BAD_SUCC = Value "badSucc";
        BAD_PRED = Value "badPred";
        BAD_TO_ENUM = Value "badToEnum";
    }
    SHOW = "Lazyvm.Show" {
        SHOW = Type "Show";
        SHOWS_PREC = Value "showsPrec";
        SHOW_STRING = Value "showString";
        SHOW_PAREN = Value "showParen";
    }
    REAL = "Lazyvm.Real" {
        REAL = Type "Real";
        INTEGRAL = Type "Integral";
        FRACTIONAL = Type "Fractional";
        FROM_RATIONAL = Value "fromRational";
        REAL_FRAC = Type "RealFrac";
        RATIO = Type "Ratio";
        RATIO_CON = Value ":%";
    }
    MONOID = "Lazyvm.Monoid" {
        SEMIGROUP = Type "Semigroup";
        MONOID = Type "Monoid";
        MEMPTY = Value "mempty";
        MAPPEND = Value "mappend";
    }
    FLOAT = "Lazyvm.Float" {
        FLOATING = Type "Floating";
        REAL_FLOAT = Type "RealFloat";
    }
    IX = "Lazyvm.Ix" {
        IX = Type "Ix";
        RANGE = Value "range";
        INDEX = Value "index";
        UNSAFE_INDEX = Value "unsafeIndex";
        IN_RANGE = Value "inRange";
    }
    READ = "Lazyvm.Read" {
        READ = Type "Read";
        READ_PREC = Value "readPrec";
        READ_LIST = Value "readList";
        READ_LIST_PREC = Value "readListPrec";
        READ_LIST_DEFAULT = Value "readListDefault";
        READ_LIST_PREC_DEFAULT = Value "readListPrecDefault";
        READ_ALTERNATIVES = Value "readAlternatives";
        READ_AT_PREC = Value "readAtPrec";
        READ_ARGUMENT = Value "readArgument";
        READ_FIELD_VALUE = Value "readFieldValue";
        EXPECT_IDENT = Value "expectIdent";
        EXPECT_SYMBOL = Value "expectSymbol";
        EXPECT_PUNC = Value "expectPunc";
    }
    FOLDABLE = "Lazyvm.Foldable" {
        FOLDABLE = Type "Foldable";
        FOLDR = Value "foldr";
        FOLD_MAP = Value "foldMap";
    }
    TRAVERSABLE = "Lazyvm.Traversable" {
        TRAVERSABLE = Type "Traversable";
        TRAVERSE = Value "traverse";
    }
    TYPEABLE = "Lazyvm.Typeable" {
        TYPEABLE = Type "Typeable";
        TYPE_REP_OF = Value "typeRepOf";
        CON_TYPE_REP = Value "conTypeRep";
        APP_TYPE_REP = Value "appTypeRep";
        NUMBER_TYPE_REP = Value "numberTypeRep";
        STRING_TYPE_REP = Value "stringTypeRep";
        CHAR_TYPE_REP = Value "charTypeRep";
    }
    ROW = "Lazyvm.Row" {}
    NUMBER_LITERAL = "Lazyvm.Literal.Number" {}
    STRING_LITERAL = "Lazyvm.Literal.String" {}
    CHAR_LITERAL = "Lazyvm.Literal.Char" {}
    NATURAL = "Numeric.Natural" {
        NATURAL = Type "Natural";
    }
    LITERAL = "Lazyvm.Literal" {
        SYMBOL = Type "Symbol";
        KNOWN_NAT = Type "KnownNat";
        KNOWN_SYMBOL = Type "KnownSymbol";
        KNOWN_CHAR = Type "KnownChar";
        NAT_SING = Value "natSing";
        SYMBOL_SING = Value "symbolSing";
        CHAR_SING = Value "charSing";
        TYPE_ERROR = Type "TypeError";
        WITH_DICT = Type "WithDict";
    }
    MAGIC = "Lazyvm.Magic" {
        IMPLICIT_PARAMETER = Type "IP";
        IMPLICIT_VALUE = Value "ip";

        HAS_FIELD = Type "HasField";
        GET_FIELD = Value "getField";
        IS_LABEL = Type "IsLabel";
        FROM_LABEL = Value "fromLabel";
    }
    RECORD = "Lazyvm.Record" {
        FIELD_AT = Value "fieldAt";
        SELECT_FIELD = Value "selectField";
        REPLACE_FIELD = Value "replaceField";
        SET_FIELD = Value "setField";
        REMOVE_FIELD = Value "removeField";
        FIELDS = Type "Fields";
        EQUAL_FIELDS = Type "EqualFields";
        COMPARE_FIELDS = Type "CompareFields";
        SHOW_FIELDS = Type "ShowFields";
        TIED = Value "tied";
    }
    UNBOXED = "Lazyvm.Unboxed" {
        INT_HASH = Type "Int#";
        WORD_HASH = Type "Word#";
        CHAR_HASH = Type "Char#";
        FLOAT_HASH = Type "Float#";
        DOUBLE_HASH = Type "Double#";
        ADDR_HASH = Type "Addr#";
    }
    COERCIONS = "Lazyvm.Unboxed.Coerce" {
        UNSAFE_COERCE = Value "unsafeCoerce";
    }
    GENERICS = "Lazyvm.Generics" {
        GENERIC = Type "Generic";
        GENERIC1 = Type "Generic1";
    }
    DATA = "Lazyvm.Data" {
        DATA = Type "Data";
    }
    CODE = "Lazyvm.Code" {
        CODE = Type "Code";
        QUOTE = Value "quote";
        CONSTANT = Value "constant";
        LIFT = Type "Lift";
        LIFT_METHOD = Value "lift";
    }
    TEMPLATE_TREE = "Lazyvm.Template.Tree" {}
    TEMPLATE_QUOTE = "Lazyvm.Template.Quote" {
        LIFT_CONSTRUCTOR = Value "liftConstructor";
        CONSTRUCTOR_NAME = Value "constructorName";
    }
    TEMPLATE_MONAD = "Lazyvm.Template.Monad" {
        UNSAFE_CODE_COERCE = Value "unsafeCodeCoerce";
    }
    TEMPLATE_LIFT = "Lazyvm.Template.Lift" {
        TEMPLATE_LIFT = Type "Lift";
        TEMPLATE_LIFT_METHOD = Value "lift";
        TEMPLATE_LIFT_TYPED = Value "liftTyped";
    }
    TEMPLATE_RUN = "Lazyvm.Template.Run" {
        SERVE_SPLICES = Value "serveSplices";
        PRINT_SPLICE = Value "printSplice";
    }
    TOP = "Lazyvm.Top" {
        RUN_MAIN = Value "runMain";
    }
}

/// The type or data constructor of tuples: `()`, `(,)`, `(,,)`. No tuple has arity 1.
pub fn tuple(namespace: Namespace, arity: usize) -> GlobalName {
    let name = match ["()", "()", "(,)", "(,,)", "(,,,)"].get(arity) {
        Some(text) => Symbol::intern(text),
        None => Symbol::intern(&format!("({})", ",".repeat(arity - 1))),
    };
    GlobalName {
        module: module::PRIM,
        namespace,
        name,
    }
}

/// The type or data constructor of unboxed tuples: `(##)`, `(#_#)`, `(#,#)`.
pub fn unboxed_tuple(namespace: Namespace, arity: usize) -> GlobalName {
    let inside = if arity == 1 {
        "_".to_owned()
    } else {
        ",".repeat(arity.saturating_sub(1))
    };
    GlobalName {
        module: module::PRIM,
        namespace,
        name: Symbol::intern(&format!("(#{inside}#)")),
    }
}

/// The type of unboxed sums, `(#|#)`, or the constructor of one `alternative`, `(#_|#)`.
pub fn unboxed_sum(arity: usize, alternative: Option<usize>) -> GlobalName {
    let mut bars = "|".repeat(arity - 1);
    alternative.inspect(|&index| bars.insert(index, '_'));
    let namespace = alternative.map_or(Namespace::Type, |_| Namespace::Value);
    GlobalName {
        module: module::PRIM,
        namespace,
        name: Symbol::intern(&format!("(#{bars}#)")),
    }
}

/// The inverse of [`unboxed_sum`].
pub fn unboxed_sum_shape(name: GlobalName) -> Option<(usize, Option<usize>)> {
    let inside = name.name.as_str().strip_prefix("(#")?;
    let bars = inside.matches('|').count();
    (name.module == module::PRIM && bars > 0).then(|| (bars + 1, inside.find('_')))
}

/// The inverse of [`tuple`].
pub fn tuple_arity(name: GlobalName) -> Option<usize> {
    arity_between(name, "(", ")")
}

/// The inverse of [`unboxed_tuple`].
pub fn unboxed_tuple_arity(name: GlobalName) -> Option<usize> {
    arity_between(name, "(#", "#)")
}

fn arity_between(name: GlobalName, open: &str, close: &str) -> Option<usize> {
    if name.module != module::PRIM {
        return None;
    }
    match name.name.as_str().strip_prefix(open)?.strip_suffix(close)? {
        "" => Some(0),
        "_" => Some(1),
        commas => commas.starts_with(',').then_some(commas.len() + 1),
    }
}

/// The type constructor that puts a field for this label in front of a row. See Note [Rows].
pub fn label(label: Symbol) -> GlobalName {
    GlobalName::ty(module::ROW, label)
}

/// A literal in a type is a constructor, whose module is its sort and whose name is its value.
pub fn type_literal(sort: Symbol, value: &str) -> GlobalName {
    GlobalName::ty(sort, Symbol::intern(value))
}

pub fn is_type_literal(name: GlobalName) -> bool {
    matches!(
        name.module,
        module::NUMBER_LITERAL | module::STRING_LITERAL | module::CHAR_LITERAL
    )
}

/// No source can spell this name. See Note [Prompt modules].
pub fn prompt_module(number: usize) -> Symbol {
    Symbol::intern(&format!("prompt{number}"))
}

/// The inverse of [`prompt_module`].
pub fn prompt_number(module: Symbol) -> Option<usize> {
    module.as_str().strip_prefix("prompt")?.parse().ok()
}

/// The home of what one `[d| |]` declares. No source can spell it.
pub fn quote_module(quote: LocalId) -> Symbol {
    Symbol::intern(&format!("[d|{}|]", quote.0))
}

pub fn is_quote_module(module: Symbol) -> bool {
    module.as_str().starts_with("[d|")
}

/// A qualifier that reaches all that a module declares. See Note [Spliced names].
pub fn exact_qualifier(home: Symbol) -> Symbol {
    Symbol::intern(&format!("@{home}"))
}

/// The inverse of [`exact_qualifier`].
pub fn exact_home(qualifier: Symbol) -> Option<Symbol> {
    qualifier.as_str().strip_prefix('@').map(Symbol::intern)
}

/// The name of a field that no variable can name: it shares its label, or has no selector.
pub fn hidden_field(label: Symbol, owner: Symbol) -> Symbol {
    Symbol::intern(&format!("$field{label}`{owner}"))
}

/// The label of a field, whether its name is that or a [`hidden_field`].
pub fn field_label(name: Symbol) -> &'static str {
    let hidden = name.as_str().strip_prefix("$field");
    hidden
        .and_then(|rest| rest.split('`').next())
        .unwrap_or(name.as_str())
}
