//! Makes a random tree of the actions of `Support.hs`. No such tree can deadlock: locks are taken in
//! order, and a thread's children take only later ones.

use fastrand::Rng;

const LOCKS: u32 = 4;

/// Named as in `Control.Exception`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Masking {
    Unmasked,
    MaskedInterruptible,
    MaskedUninterruptible,
}

/// What is known of the thread at some action.
#[derive(Clone, Copy)]
struct Context {
    masking: Masking,
    first_free_lock: u32,
    depth: u32,
}

impl Context {
    fn masked(self, masking: Masking) -> Context {
        Context {
            masking: masking.max(self.masking),
            ..self
        }
    }
}

/// The text of the main module.
pub fn generate(seed: u64) -> String {
    let mut generator = Generator(Rng::with_seed(seed));
    let context = Context {
        masking: Masking::Unmasked,
        first_free_lock: 0,
        depth: 3,
    };
    let threads = (0..generator.0.u32(2..=5)).map(|_| generator.sequence(context));
    format!(
        "import Control.Concurrent\nimport Control.Concurrent.STM\nimport Control.Exception\n\
         import Control.Monad\nimport Support\n\n\
         main :: IO ()\nmain = runWorld $ \\w -> together w\n  [ {}\n  ]\n",
        Vec::from_iter(threads).join("\n  , ")
    )
}

struct Generator(Rng);

impl Generator {
    fn sequence(&mut self, context: Context) -> String {
        let actions = (0..self.0.u32(1..=3)).map(|_| match context.depth.checked_sub(1) {
            Some(depth) if self.0.u32(0..3) > 0 => self.compound(Context { depth, ..context }),
            _ => self.simple(context),
        });
        format!("({})", Vec::from_iter(actions).join(" >> "))
    }

    /// Small numbers are as likely as large ones.
    fn amount(&mut self, most_bits: u32) -> u32 {
        let bits = self.0.u32(0..=most_bits);
        self.0.u32(1..=1 << bits)
    }

    fn compound(&mut self, context: Context) -> String {
        use Masking::*;
        let body = |this: &mut Self| this.sequence(context);
        match self.0.u32(0..12) {
            0 => format!("together w [{}, {}]", body(self), body(self)),
            1 | 2 => format!("killing w {} {}", body(self), body(self)),
            3 | 4 => format!("within {} {}", self.amount(11), body(self)),
            5 => format!("bracketed w {}", body(self)),
            6 => {
                let (name, masking) = match self.0.u32(0..3) {
                    0 => ("uninterruptibleMask", MaskedUninterruptible),
                    _ => ("mask", MaskedInterruptible),
                };
                let masked = self.sequence(context.masked(masking));
                format!("{name} (\\restore -> {masked} >> restore {})", body(self))
            }
            7 => {
                let handler = self.sequence(context.masked(MaskedInterruptible));
                format!("recovering {} {handler}", body(self))
            }
            8 => format!("roundTrip w {} {}", self.amount(8), body(self)),
            9 | 10 if context.first_free_lock < LOCKS => {
                let lock = self.0.u32(context.first_free_lock..LOCKS);
                let inside = Context {
                    first_free_lock: lock + 1,
                    ..context
                };
                format!("locked w {lock} {}", self.sequence(inside))
            }
            _ => format!("replicateM_ {} {}", self.0.u32(2..=3), body(self)),
        }
    }

    fn simple(&mut self, context: Context) -> String {
        let (effort, micros) = (self.amount(8), self.amount(10));
        let mvar = "(newEmptyMVar >>= takeMVar)";
        let tvar = "(newTVarIO False >>= atomically . (readTVar >=> check))";
        match self.0.u32(0..18) {
            0 => format!("work {effort}"),
            1 => "yield".into(),
            2 => format!("threadDelay {micros}"),
            3 | 4 => format!("masking w {:?}", context.masking),
            5 => format!("mask_ (unbroken w (work {effort} >> yield))"),
            6 => format!("uninterruptibleMask_ (unbroken w (threadDelay {micros}))"),
            7 | 8 => format!("count w {effort}"),
            9 => format!("force w {}", self.0.u32(0..4)),
            10 => format!(
                "record w {} {effort}",
                ["False", "True"][self.0.usize(0..2)]
            ),
            11 => {
                let [kind, senders, items] = [0..5, 1..4, 1..6].map(|range| self.0.u32(range));
                format!("pipe w {kind} {senders} {items}")
            }
            12 if context.masking < Masking::MaskedUninterruptible => {
                let endless = [mvar, tvar, "(threadDelay 100000000)", "spin"];
                let count = 3 + usize::from(context.masking == Masking::Unmasked);
                format!("timesOut w {micros} {}", endless[self.0.usize(0..count)])
            }
            13 if self.0.bool() => format!("abandoned {}", [mvar, tvar][self.0.usize(0..2)]),
            _ => format!("transact w {}", self.transaction(2)),
        }
    }

    fn transaction(&mut self, depth: u32) -> String {
        let steps = (0..self.0.u32(1..=3)).map(|_| {
            let [from, to] = [0; 2].map(|_| self.0.u32(0..4));
            let inner = |this: &mut Self| this.transaction(depth - 1);
            match self.0.u32(0..if depth > 0 { 9 } else { 6 }) {
                0 => format!("move w {from} {to} {}", self.0.u32(1..20)),
                1 => format!("move w {from} {to} (triangle {} `mod` 9)", self.amount(7)),
                2 => format!("move w {from} {to} (shared w !! {to} `mod` 7)"),
                3 => format!("needs w {from} {}", self.0.u32(0..30)),
                4 | 5 => "audit w".into(),
                6 => format!("({} `orElse` {})", inner(self), inner(self)),
                7 => format!(
                    "(({} >> spoil w {from} >> retry) `orElse` {})",
                    inner(self),
                    inner(self)
                ),
                _ => format!("undone ({} >> spoil w {from}) {}", inner(self), inner(self)),
            }
        });
        format!("({})", Vec::from_iter(steps).join(" >> "))
    }
}
