//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

/// A set of nodes that all reach each other.
#[derive(Debug, PartialEq, Eq)]
pub struct Component {
    /// In increasing order.
    pub nodes: Vec<usize>,
    /// If not, this is one node with no edge to itself.
    pub cyclic: bool,
}

/// The components of the graph in which node `n` points to `edges[n]`, each after those that it reaches.
pub fn components(edges: &[Vec<usize>]) -> Vec<Component> {
    const UNSEEN: usize = usize::MAX;
    const FINISHED: usize = usize::MAX - 1;
    // For a node in `open`: the lowest position there that it is known to reach.
    let mut low = vec![UNSEEN; edges.len()];
    let mut open = Vec::new();
    let mut path = Vec::new();
    let mut found = Vec::new();
    for root in 0..edges.len() {
        let mut next = Some(root).filter(|&root| low[root] == UNSEEN);
        loop {
            if let Some(node) = next.take() {
                low[node] = open.len();
                path.push((node, open.len(), 0));
                open.push(node);
            }
            let Some(&mut (node, position, ref mut followed)) = path.last_mut() else {
                break;
            };
            match edges[node].get(*followed) {
                Some(&target) if low[target] == UNSEEN => next = Some(target),
                Some(&target) => {
                    low[node] = low[node].min(low[target]);
                    *followed += 1;
                }
                None => {
                    path.pop();
                    if low[node] == position {
                        let mut nodes = open.split_off(position);
                        nodes.iter().for_each(|&member| low[member] = FINISHED);
                        nodes.sort_unstable();
                        found.push(Component {
                            cyclic: nodes.len() > 1 || edges[node].contains(&node),
                            nodes,
                        });
                    }
                }
            }
        }
    }
    found
}

/// Splits `items` into the components of `edges`, each with whether it is cyclic.
pub(crate) fn group<T>(
    items: Vec<T>,
    edges: &[Vec<usize>],
) -> impl Iterator<Item = (Vec<T>, bool)> + use<T> {
    let mut items: Vec<Option<T>> = items.into_iter().map(Some).collect();
    components(edges).into_iter().map(move |component| {
        (
            component
                .nodes
                .iter()
                .filter_map(|&node| items[node].take())
                .collect(),
            component.cyclic,
        )
    })
}
