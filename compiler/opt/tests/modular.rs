//! The examples of "Modular cloning" and "Inlining as staged computation", in separate modules.

use lazyvm_fleet::{Archive, Importer, Linker, PassSet, Program, Use, parse};
use lazyvm_fleet::{print, print_global, reference, verify_executable, with_deep_stack};
use lazyvm_opt::{Effort, Options, Staged, clone_linked, stage};

const OPTIONS: Options = Options {
    passes: PassSet::ALL,
    effort: Effort::Quick,
    check_facts: false,
    verify: true,
};

/// Modules that have been staged, each after those that it imports.
#[derive(Default)]
struct Modules(Vec<Staged>);

impl Modules {
    fn of(texts: &[(&str, &str)]) -> Modules {
        Modules::with(texts, OPTIONS)
    }

    fn with(texts: &[(&str, &str)], options: Options) -> Modules {
        let mut modules = Modules::default();
        for (name, text) in texts {
            let module = parse(name, text).unwrap_or_else(|error| panic!("{error}"));
            let staged = stage(module, name, &|it| modules.find(it), &options);
            modules.0.push(staged);
        }
        modules
    }

    fn find(&self, name: &str) -> Option<Archive<'_>> {
        let mut archives = self.0.iter().map(|it| Archive::new(&it.image));
        archives.find(|archive| archive.contains(name))
    }

    fn linker(&self) -> Linker<'_> {
        Linker::new().archives(|name| self.find(name))
    }

    /// The code of one global, before any cloning.
    fn code(&self, name: &str) -> String {
        let program = self.linker().root(name).link().unwrap();
        print_global(&program, program.find(name).unwrap())
    }

    fn cloned(&self) -> Program {
        let linked = self.linker().entry("Main.main").link_with_summaries();
        let (mut program, summaries) = linked.unwrap();
        assert!(summaries.iter().all(|summary| !summary.is_empty()));
        clone_linked(&mut program, &summaries, &OPTIONS);
        verify_executable(&program).unwrap();
        program
    }

    /// All that the last module knows of the others.
    fn answers(&self) -> Vec<(Use, Vec<u8>)> {
        let answer = |used: &Use| (used.clone(), Importer::answer(&|it| self.find(it), used));
        self.0.last().unwrap().uses.iter().map(answer).collect()
    }
}

/// The programs here exit with their result.
fn result(program: &Program) -> reference::Outcome {
    reference::run(program, &reference::Options::default()).outcome
}

/// The code of each clone of a global.
fn clones(program: &Program, name: &str) -> Vec<String> {
    let ids = program
        .ids()
        .filter(|&id| program[id].name.starts_with(name));
    ids.map(|id| print_global(program, id)).collect()
}

/// Figure 1 of "Modular cloning". A hint keeps each function in its own module.
const FIGURE_1: [(&str, &str); 3] = [
    (
        "Lib",
        "[noinline] export fn Lib.libfun(f, n) {
           g = eval f
           t = thunk { m = eval n  i = int.unbox(m)  j = int.add(i, 1)  int.box(j) }
           g(t)
         }",
    ),
    (
        "App",
        "extern fn Lib.libfun(val, val)
         [noinline] export fn App.appfun(g, m) {
           h = eval g
           a = Lib.libfun(h, box 3)
           b = Lib.libfun(h, m)
           integer.add(a, b)
         }",
    ),
    (
        "Main",
        "extern fn App.appfun(val, val)
         fn Main.identity(x) { eval x }
         fn Main.one(x) { box 1 }
         export fn Main.main(token) {
           a = App.appfun(Main.identity, box 3)
           t = thunk { integer.quot(box 1, box 0) }
           b = App.appfun(Main.one, t)
           sum = integer.add(a, b)
           status = int.unbox(sum)
           sys.exit(status)
           #0
         }",
    ),
];

#[test]
fn the_clones_are_those_of_figure_3() {
    with_deep_stack(|| {
        // The paper's first phase does not speculate behind a test.
        let passes = PassSet::ALL.minus([lazyvm_fleet::Pass::ThunkElim].into_iter().collect());
        let program = Modules::with(&FIGURE_1, Options { passes, ..OPTIONS }).cloned();
        let text = print(&program);
        assert_eq!(result(&program), reference::Outcome::Exit(10));
        let costs = |code: &String| (code.matches("thunk").count(), code.matches("eval").count());
        let mut libfuns: Vec<_> = clones(&program, "Lib.libfun").iter().map(costs).collect();
        libfuns.sort();
        assert_eq!(libfuns, [(0, 0), (1, 1)], "{text}");
        let appfuns: Vec<_> = clones(&program, "App.appfun").iter().map(costs).collect();
        assert_eq!(appfuns, [(0, 0), (0, 0)], "{text}");
        assert_eq!(
            costs(&clones(&program, "Main.identity")[0]),
            (0, 0),
            "{text}"
        );
    });
}

#[test]
fn a_clone_that_nobody_asks_for_is_not_made() {
    with_deep_stack(|| {
        let main = FIGURE_1[2].1.replace("(Main.one, t)", "(Main.one, box 4)");
        let program = Modules::of(&[FIGURE_1[0], FIGURE_1[1], ("Main", &main)]).cloned();
        assert_eq!(result(&program), reference::Outcome::Exit(10));
        let libfuns = clones(&program, "Lib.libfun");
        assert!(
            matches!(&libfuns[..], [only] if !only.contains("thunk")),
            "{libfuns:?}"
        );
    });
}

/// Section 5.3 of "Inlining as staged computation": `lookup` is static and `balance` dynamic.
const TREE: &str = "
    [noinline] fn Tree.balance(t, x) { integer.add(t, x) }
    [inline] export fn Tree.lookup(t, p) {
      q = eval p
      x = q(t)
      Tree.balance(t, x)
    }";
const CLIENT: &str = "
    extern Tree.lookup
    [inline] fn Client.double(x) { integer.mul(x, box 2) }
    export fn Client.use(t) { f = eval Tree.lookup  f(t, Client.double) }";

#[test]
fn the_static_part_is_copied_and_names_the_dynamic_part() {
    with_deep_stack(|| {
        let code = Modules::of(&[("Tree", TREE), ("Client", CLIENT)]).code("Client.use");
        assert!(
            code.contains("integer.mul") && code.contains("Tree.balance"),
            "{code}"
        );
        assert!(
            !code.contains("Tree.lookup") && !code.contains("integer.add"),
            "{code}"
        );
    });
}

#[test]
fn a_client_knows_nothing_of_dynamic_code_or_of_positions() {
    with_deep_stack(|| {
        let answers = |tree: &str| Modules::of(&[("Tree", tree), ("Client", CLIENT)]).answers();
        let at = |line| TREE.replace("x = q(t)", &format!("x = q(t) @\"Tree.hs\":{line}:1"));
        assert_eq!(answers(TREE), answers(&TREE.replace("add", "sub")));
        assert_eq!(answers(&at(5)), answers(&at(6)));
        assert_ne!(
            answers(TREE),
            answers(&TREE.replace("(t, x)\n", "(x, t)\n"))
        );
    });
}

#[test]
fn inlined_code_has_the_position_that_its_module_now_gives_it() {
    with_deep_stack(|| {
        let tree = |line| TREE.replace("(t, x)\n", &format!("(t, x) @\"Tree.hs\":{line}:7\n"));
        let mut modules = Modules::of(&[("Tree", &tree(5)), ("Client", CLIENT)]);
        modules.0[0] = Modules::of(&[("Tree", &tree(9))]).0.remove(0);
        let code = print(&modules.linker().root("Client.use").link().unwrap());
        assert!(code.contains("@\"Tree.hs\":9:7"), "{code}");
    });
}

/// Section 5.2: uses that are not calls share the one dynamic form.
#[test]
fn an_escaping_function_is_not_copied() {
    with_deep_stack(|| {
        let base = "[inline] export fn Base.id(x) { eval x }
                    [noinline] export fn Base.big(f) { g = eval f  g(box 1) }";
        let client = "extern fn Base.id(val)  extern fn Base.big(val)  data Pair(val, val)
                      export fn Client.pair(x) { r = Base.big(Base.id)  Pair(Base.id, r) }";
        let modules = Modules::of(&[("Base", base), ("Client", client)]);
        let program = modules.linker().root("Client.pair").link().unwrap();
        assert_eq!(program.globals.len(), 3, "{}", print(&program));
        assert_eq!(modules.code("Client.pair").matches("Base.id").count(), 2);
    });
}

/// Section 8: a function stays inlinable through an adaptor functor in a third module.
#[test]
fn a_method_is_inlined_through_a_functor() {
    with_deep_stack(|| {
        let base = "data Ops(val)
                    [inline] fn Base.step(x) { integer.mul(x, box 3) }
                    [dictionary] export const Base.ops = Ops(Base.step)";
        let adaptor = "data Ops(val)
            [dictionary] export fn Adaptor.adapt(ops) {
              twice = fn(x) { case ops { Ops(f) -> { g = eval f  y = g(x)  g(y) } } }
              Ops(twice)
            }";
        let client = "data Ops(val)  extern Base.ops  extern fn Adaptor.adapt(val)
            export fn Client.run(x) {
              ops = Adaptor.adapt(Base.ops)
              case ops { Ops(f) -> { g = eval f  g(x) } }
            }";
        let modules = Modules::of(&[("Base", base), ("Adaptor", adaptor), ("Client", client)]);
        let code = modules.code("Client.run");
        assert_eq!(code.matches("integer.mul").count(), 2, "{code}");
    });
}

/// Sections 7.1 and 7.2.
#[test]
fn work_and_recursion_stay_dynamic() {
    with_deep_stack(|| {
        let base = "data Pair(val, val)
            export thunk Base.pair { slow = thunk { Base.count(box 9) }  Pair(slow, box 1) }
            [inline] export fn Base.count(n) { m = integer.sub(n, box 1)  Base.count(m) }";
        let client = "data Pair(val, val)  extern Base.pair  extern fn Base.count(val)
            export fn Client.first(x) { p = eval Base.pair  case p { Pair(a, b) -> eval a } }
            export fn Client.count(x) { Base.count(x) }";
        let modules = Modules::of(&[("Base", base), ("Client", client)]);
        let first = modules.code("Client.first");
        assert!(
            first.contains("eval Base.pair$") && !first.contains("case"),
            "{first}"
        );
        assert!(!modules.code("Client.count").contains("integer.sub"));
    });
}
