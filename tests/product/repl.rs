//! `lazyvm repl` and `lazyvm eval`, from a pipe and through a terminal.

use crate::harness::{Run, Scratch, TIERS, terminal};
use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

fn piped(scratch: &Scratch, flags: &str, input: &str) -> Run {
    scratch.write("input", input);
    scratch.run_with(
        format!("repl {flags}").split_whitespace(),
        Some(&scratch.path("input")),
    )
}

#[test]
fn polymorphic_recursion_is_inferred_once_it_is_switched_on() {
    let define = "let nest 0 x = show x; nest n x = nest (n - 1 :: Int) [x]";
    let input = format!("{define}\n:set -XInferPolyRec\n{define}\n:type nest\nnest 2 True\n");
    let run = piped(&Scratch::new(), "", &input);
    let output = "nest :: Show a => Int -> a -> String\n\"[[True]]\"\n";
    assert_eq!(run.text(), output);
    assert_eq!(run.stderr.matches("InferPolyRec").count(), 1, "{run:?}");
}

#[test]
fn an_input_that_is_only_haskell_2010_is_accepted() {
    let input = "data V a = V a\n\
        instance Show a => Show (V a) where \
        { show (V x) = go 'c' ++ go x where { go :: Show a => a -> String; go = show } }\n\
        V 1\nread @Int \"2\"\n";
    assert_eq!(piped(&Scratch::new(), "", input).text(), "'c'1\n2\n");
}

#[test]
fn sprint_shows_what_is_evaluated() {
    let input = "let xs = map (* 2) (take 3 (iterate (+ 1) (read \"1\"))) :: [Int]\n:sprint xs\n\
        length (take 2 xs)\n:sprint xs\nsum xs\n:sprint xs\n\
        newtype N = N Int\n\
        data T = T !Double String !Char (Maybe N)\n\
        let t = T (read \"-1.5\") (show (sum xs)) 'c' (fmap N (lookup 2 (zip xs xs)))\n\
        case t of T _ s _ (Just (N n)) -> length (read (show s) :: String) + n\n:sprint t\n\
        let ones = 1 : ones :: [Int]\nhead ones\n:sprint ones\n:sprint T\n";
    let run = piped(&Scratch::new(), "", input);
    let output = "xs = _\n2\nxs = _ : _ : _\n12\nxs = [2,4,6]\n4\n\
        t = T (-1.5) \"12\" 'c' (Just (N 2))\n1\nones = 1 : 1 : ";
    assert!(run.text().starts_with(output), "{run:?}");
    assert!(run.text().ends_with(" : 1 : ...\n"), "{run:?}");
    assert!(run.stderr.contains("`T` is not a variable"), "{run:?}");
}

#[test]
fn doc_and_info_use_the_words_of_the_declaration() {
    let scratch = Scratch::new();
    let source = "-- | A module.\nmodule M where\n\
        {- | A table.\nIt is small. -}\ndata Table key value\n  = Empty -- ^ No rows.\n\
        \x20 | Table\n    { -- | Sorted.\n      rows :: [(key, value)] }\n\
        class Sized box where\n  -- | How many.\n  --\n  -- Never negative.\n  size, count :: box -> Int\n\
        -- | Both.\n{-# INLINE (&&&) #-}\n(&&&) :: a -> b -> (a, b)\na &&& b = (a, b)\nplain = ()\n";
    scratch.write("M.hs", source);
    let input = ":load M\n:doc Table Empty rows count (&&&) plain\n:info Sized\n\
        :{\n-- | Twice.\ntwice f = f . f\n:}\n:doc twice\n\
        type Pair left right = (left, right)\n:info Pair\n:doc Lazyvm.Code.run\n";
    let output = "Ok, loaded M.\ntype Table :: Type -> Type -> Type\n  A table.\n  It is small.\n\
        Table :: [(key, value)] -> Table key value\n  (It has no comment.)\n\
        Empty :: Table key value\n  No rows.\nrows :: Table key value -> [(key, value)]\n  Sorted.\n\
        count :: Sized box => box -> Int\n  How many.\n\n  Never negative.\n\
        (&&&) :: a -> b -> (a, b)\n  Both.\nplain :: ()\n  (It has no comment.)\n\
        class Sized box where\n  size :: box -> Int\n  count :: box -> Int\n  -- defined in M\n\
        twice :: (a -> a) -> a -> a\n  Twice.\ntype Pair left right = (left, right)\nrun :: Code a -> a\n  ";
    let text = piped(&scratch, "", input).text().to_owned();
    let comment = text.strip_prefix(output).expect(&text);
    assert!(!comment.contains("no comment"), "{comment}");
}

#[test]
fn kinds_and_the_names_of_a_loaded_module() {
    let scratch = Scratch::new();
    let source = "module M where\ntype P a = (a, Int)\ndata T = T Int\nf :: T -> Int\nf _ = 1\n";
    scratch.write("M.hs", source);
    let input = ":load M\n:k P\n:kind Either T\n:k Functor\n:k Maybe Maybe\n:browse\n\
        import Data.List\n:show imports\n:show modules\n";
    let run = piped(&scratch, "", input);
    let output = "Ok, loaded M.\nP :: Type -> Type\nEither T :: Type -> Type\n\
        Functor :: (Type -> Type) -> Constraint\nT :: Int -> T\nf :: T -> Int\n\
        type P :: Type -> Type\ntype T :: Type\nimport Data.List\nM\n";
    assert_eq!(run.text(), output);
    assert_eq!(run.stderr.matches("error").count(), 1, "{run:?}");
}

#[test]
fn an_edited_file_is_loaded_again() {
    let scratch = Scratch::with("a b.hs", "module M where\nn = 1\n");
    scratch.write("input", ":load a b.hs\n:edit\nn\n");
    let input = File::open(scratch.path("input")).unwrap();
    let mut command = scratch.command();
    command.arg("repl").env("VISUAL", "sed -i s/1/2/");
    let output = command.stdin(input).output().unwrap();
    assert_eq!(output.stdout, b"Ok, loaded M.\nOk, loaded M.\n2\n");
}

#[test]
fn definitions_statements_and_imports() {
    let input = r#"1 + 2
it * 2
let x = 5
x <- return (x + 1)
f n = if n == 0 then 1 else n * f (n - 1)
f x
import Data.IORef
import qualified Data.Map as M
r <- newIORef (M.singleton 'a' x)
modifyIORef r (M.insert 'b' 0)
readIORef r
:{
data Tree a = Leaf | Node (Tree a) a deriving Show
size :: Tree a -> Int
size Leaf = 0
size (Node t _) = size t + 1
:}
(size (Node Leaf 'a'), Node Leaf ())
(line, Just n) <- (,) <$> getLine <*> pure (Just 1)
for the guest
map = line ++ show n
map
Data.List.sort (Prelude.map succ "ba")
putStrLn "no unit is shown"
return id
[]
:set -XLambdaCase +m
let g = \case
      0 -> "zero"
      _ -> "more"

g 0
length (filter even [1 .. 300000])
"#;
    let output = "3\n6\n720\nfromList [('a',6),('b',0)]\n(1,Node Leaf ())\n\"for the guest1\"\n\"bc\"\nno unit is shown\n[]\n\"zero\"\n150000\n";
    for flags in TIERS
        .map(|tier| format!("--tier {tier}"))
        .into_iter()
        .chain(["--gc-stress --check-facts --jit-sync".into()])
    {
        let run = piped(&Scratch::new(), &flags, input);
        assert_eq!((run.text(), &*run.stderr), (output, ""), "{flags}");
    }
}

#[test]
fn types_and_information() {
    let input = "data T a = A { n :: !Int } | a :+ [a] deriving Eq\n:t \\x y -> (y, show x)\n:type foldr\n:i T + n\n:i Semigroup\n";
    let run = piped(&Scratch::new(), "", input);
    let expected = "\\x y -> (y, show x) :: Show a => a -> b -> (b, String)
foldr :: Foldable t => (a -> b -> b) -> b -> t a -> b
data T a = A {n :: !Int} | (:+) a [a]
instance Eq a => Eq (T a)
(+) :: Num a => a -> a -> a
  -- a method of Num
infixl 6 +
n :: T a -> Int
  -- a field of T
class Semigroup a where
  (<>) :: a -> a -> a
";
    assert!(run.text().starts_with(expected), "{}", run.text());
    assert!(run.text().contains("instance Semigroup [a]\n") && !run.text().contains("Dual"));
}

#[test]
fn an_error_loses_no_definition() {
    let input = "x = 1\nx = y\nx <- error \"late\"\n1 +\n:load Absent.hs\nid\nlet deep n = 1 + deep (n + 1)\ndeep 0\n\
                 System.Exit.exitFailure\n:nonsense\nimport Absent\nx\n";
    let run = piped(&Scratch::new(), "--max-stack 1m", input);
    run.prints("1\n");
    for message in [
        "<interactive>:2:5: error: variable `y`",
        "*** Exception: late",
        "<interactive>:4:4: error: parse error",
        "cannot read Absent.hs",
        "this use of `print`",
        "*** Exception: stack overflow",
        "*** Exception: ExitFailure 1",
        "no command `:nonsense`",
        "no module `Absent`",
    ] {
        run.fails(0, message);
    }
}

#[test]
fn load_and_reload() {
    let main = "module Main (main) where\nimport Helper\nimport Data.Char\nimport System.Environment\nhidden = base + 1\nmain = getArgs >>= print\n";
    let scratch = Scratch::with("Main.hs", main);
    scratch.write("Helper.hs", "module Helper where\nbase = 1\n");
    let input = r#"(hidden, toUpper 'a')
:main a "b c"
import Data.List
writeFile "Helper.hs" "module Helper where\nbase = ("
:reload
hidden
writeFile "Helper.hs" "module Helper where\nbase = 10"
:r
sort [hidden, 0]
:load Helper
base
"#;
    let run = piped(&scratch, "Main.hs", input);
    run.prints("Ok, 2 modules loaded.\n(2,'A')\n[\"a\",\"b c\"]\n2\nOk, 2 modules loaded.\n[0,11]\nOk, loaded Helper.\n10\n");
    run.fails(0, "Helper.hs:2:");
}

#[test]
fn eval_prints_values_and_has_statuses() {
    let scratch = Scratch::with("M.hs", "module M where\nk = 2");
    let eval = |args: &[&str]| scratch.run_with([&["eval"], args].concat(), None);
    eval(&["-1", "x = 3", "take x (cycle \"ab\")"]).prints("-1\n\"aba\"\n");
    eval(&["-l", "M.hs", "k ^ 70"]).prints("1180591620717411303424\n");
    eval(&["head []"]).fails(1, "empty list");
    eval(&["1 + True"]).fails(1, "<interactive>:1:1");
    eval(&["System.Exit.exitWith (System.Exit.ExitFailure 3)"]).fails(3, "");
    eval(&["--timeout", "0.1", "length [1 ..]"]).fails(124, "timed out");
}

struct Terminal {
    child: Child,
    keys: File,
    screen: Receiver<Vec<u8>>,
    unread: String,
}

impl Terminal {
    fn start(scratch: &Scratch) -> Terminal {
        let (mut screen, terminal) = terminal();
        let mut command = scratch.command();
        command
            .arg("repl")
            .env("TERM", "xterm")
            .env("XDG_STATE_HOME", scratch.path("state"));
        let copy = || terminal.try_clone().unwrap();
        command.stdin(copy()).stdout(copy()).stderr(copy());
        // SAFETY: both calls are safe after a fork. They make the terminal send this child its signals.
        unsafe {
            command.pre_exec(|| {
                match libc::setsid() >= 0 && libc::ioctl(0, libc::TIOCSCTTY, 0) == 0 {
                    true => Ok(()),
                    false => Err(std::io::Error::last_os_error()),
                }
            })
        };
        let (keys, (sender, receiver)) = (screen.try_clone().unwrap(), channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = screen.read(&mut buffer) {
                _ = sender.send(buffer[..count].to_vec());
            }
        });
        let mut terminal = Terminal {
            child: command.spawn().unwrap(),
            keys,
            screen: receiver,
            unread: String::new(),
        };
        terminal.awaits("lazyvm> ");
        terminal
    }

    #[track_caller]
    fn awaits(&mut self, text: &str) {
        while !self.unread.contains(text) {
            let bytes = self.screen.recv_timeout(Duration::from_secs(120));
            self.unread += &String::from_utf8_lossy(
                &bytes.unwrap_or_else(|_| panic!("{:?} lacks {text:?}", self.unread)),
            );
        }
        self.unread = self.unread.split_once(text).unwrap().1.into();
    }

    /// Types, and waits for each of the texts in turn.
    #[track_caller]
    fn types(&mut self, keys: &str, texts: &[&str]) {
        self.keys.write_all(keys.as_bytes()).unwrap();
        texts.iter().for_each(|text| self.awaits(text));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn a_terminal_has_completion_history_and_ctrl_c() {
    const PROMPT: &str = "lazyvm> ";
    const UP: &str = "\x1b[A";
    let scratch = Scratch::new();
    let mut terminal = Terminal::start(&scratch);
    terminal.types("wonderful = 20 + 1\r", &["\n", PROMPT]);
    terminal.types("wonder\t * 2\r", &["42\r\n", PROMPT]);
    terminal.types(&format!("{UP}0\r"), &["420\r\n", PROMPT]);
    terminal.types(":ty\t zipWith3\r", &["zipWith3 :: (a -> b", PROMPT]);
    terminal.types("half a line\x03", &["\n", PROMPT]);
    terminal.types("print (6 * 111) >> print (length [1 ..])\r", &["666\r\n"]);
    terminal.types("\x03", &["Interrupted.", PROMPT]);
    terminal.types("print (7 * 111) >> getLine\r", &["777\r\n"]);
    terminal.types("\x03", &["Interrupted.", PROMPT]);
    // A second Ctrl-C ends what has caught the first.
    let stubborn = "let go n = (print (n * 111) >> print (length [n ..])) `Control.Exception.catch` \\e -> const (go (n + 1)) (e :: Control.Exception.SomeException) in go 8\r";
    terminal.types(stubborn, &["888\r\n"]);
    terminal.types("\x03", &["999\r\n"]);
    terminal.types("\x03", &["Interrupted.", PROMPT]);
    terminal.types(":{\r", &["lazyvm| "]);
    terminal.types("wonderful + 100\r", &["\n", "lazyvm| "]);
    terminal.types(":}\r", &["121\r\n", PROMPT]);
    terminal.keys.write_all(b"1 + \xff").unwrap();
    terminal.types("", &["not UTF-8", PROMPT]);
    terminal.types("55 * 101\r", &["5555\r\n", PROMPT]);
    terminal.types("\x04", &[]);
    assert!(terminal.child.wait().unwrap().success());
    Terminal::start(&scratch).types(&format!("{UP}\r"), &["5555\r\n"]);
}
