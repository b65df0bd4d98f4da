//! Turns a test of a value's tag, and the branch on its outcome, into a case on the value.
//!
//! Cheap eagerness peeks at a value, asks whether it is evaluated, and then often takes it apart.
//! As one case, that costs the likely path no more than taking it apart does.

use super::graph::{Graph, Step};
use super::induction::outcome;
use crate::{Inst, Operand, Pattern};
use lazyvm_fleet::Prim;

pub fn branch_on_tags(graph: &mut Graph) {
    let (mut uses, mut is_changed) = (None, false);
    // From the end, so that a node that is merged into its parent has had its turn.
    for place in (0..graph.order.len()).rev() {
        let id = graph.order[place];
        let [.., test, exit] = &graph[id].steps[..] else {
            continue;
        };
        let (Inst::Prim { dsts, prim, args }, Inst::Case { value, arms, .. }) =
            (&test.inst, &exit.inst)
        else {
            continue;
        };
        let (Prim::ValueIsEvaluated | Prim::ValueIsSmall, &[Operand::Reg(subject)]) =
            (prim, &args[..])
        else {
            continue;
        };
        let (mut yes, mut no, mut count) = (None, None, 0);
        exit.inst.successors(|arm| {
            count += 1;
            match outcome(arms, arm) {
                Some(true) => yes = Some(arm),
                Some(false) => no = Some(arm),
                None => {}
            }
        });
        let (Some(yes), Some(no), 2) = (yes, no, count) else {
            continue;
        };
        if dsts[0] != *value || uses.get_or_insert_with(|| graph.use_counts())[value.index()] > 1 {
            continue;
        }
        let is_plain = |arm: &(Pattern, _)| matches!(arm.0, Pattern::Bits(_) | Pattern::Object(_));
        let (arms, default, source) = match (prim, &graph[yes].steps[..]) {
            (Prim::ValueIsSmall, _) => (vec![(Pattern::Small, yes)], Some(no), exit.source),
            (
                _,
                [
                    Step {
                        inst:
                            Inst::Case {
                                value,
                                arms,
                                default,
                            },
                        source,
                    },
                ],
            ) if *value == subject && arms.iter().all(is_plain) => (
                [arms, &[(Pattern::Thunk, no)][..]].concat(),
                *default,
                *source,
            ),
            _ => (vec![(Pattern::Thunk, no)], Some(yes), exit.source),
        };
        let (value, arms, steps) = (subject, arms.into(), &mut graph[id].steps);
        steps.truncate(steps.len() - 2);
        steps.push(Step {
            inst: Inst::Case {
                value,
                arms,
                default,
            },
            source,
        });
        is_changed = true;
    }
    if is_changed {
        graph.reorder();
    }
}
