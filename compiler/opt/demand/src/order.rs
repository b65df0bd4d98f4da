//! Recursive groups of globals.

use lazyvm_fleet::{GlobalId, Program};

/// Globals that mention each other.
pub struct Group {
    pub members: Vec<GlobalId>,
    pub recursive: bool,
}

/// The program's groups, each after all that it mentions.
pub fn groups(program: &Program) -> Vec<Group> {
    let mentions: Vec<Vec<u32>> = (program.globals.iter())
        .map(|global| {
            let mut ids = Vec::new();
            global.references(&mut |id| ids.push(id.0));
            ids
        })
        .collect();
    components(&mentions)
        .into_iter()
        .map(|members| Group {
            recursive: members.len() > 1 || mentions[members[0] as usize].contains(&members[0]),
            members: members.into_iter().map(GlobalId).collect(),
        })
        .collect()
}

/// The strongly connected components of a graph, each after all that it reaches.
/// This is Tarjan's algorithm with an explicit stack.
pub fn components(successors: &[Vec<u32>]) -> Vec<Vec<u32>> {
    const UNSEEN: usize = usize::MAX - 1;
    const DONE: usize = usize::MAX;
    // The lowest place on `open` that each open node is known to reach.
    let mut low = vec![UNSEEN; successors.len()];
    let (mut open, mut path, mut found) = (Vec::new(), Vec::new(), Vec::new());
    for root in 0..successors.len() {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                low[node] = open.len();
                path.push((node, open.len(), 0));
                open.push(node as u32);
            }
            let Some((node, place, edge)) = path.last_mut() else {
                break;
            };
            match successors[*node].get(*edge).map(|&next| next as usize) {
                Some(next) if low[next] == UNSEEN => entering = Some(next),
                Some(next) => {
                    low[*node] = low[*node].min(low[next]);
                    *edge += 1;
                }
                None => {
                    if low[*node] == *place {
                        let mut members = open.split_off(*place);
                        members.reverse();
                        members.iter().for_each(|&m| low[m as usize] = DONE);
                        found.push(members);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn components_follow_what_they_reach() {
        let graph = [vec![1], vec![2, 3], vec![1], vec![], vec![4, 0]];
        let expected = [vec![3], vec![2, 1], vec![0], vec![4]];
        assert_eq!(super::components(&graph), expected);
    }
}
