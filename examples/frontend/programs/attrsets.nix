# Records that are updated, trees of them, and a recursive set that is overridden.
let
  mod = a: b: a - a / b * b;
  repeat = n: step: start: builtins.foldl' step start (builtins.genList (i: i) n);

  move = body: tick:
    let x = body.x + body.vx; vx = if x > 1000 || x < 0 then -body.vx else body.vx;
    in builtins.seq vx (body // { inherit x vx; last = tick; });
  body = repeat 500000 move { x = 0; vx = 7; last = 0; name = "ball"; };

  insert = tree: key:
    if tree == null then { inherit key; left = null; right = null; }
    else if key < tree.key then tree // { left = insert tree.left key; }
    else tree // { right = insert tree.right key; };
  depth = tree:
    if tree == null then 0 else
    let left = depth tree.left; right = depth tree.right; in 1 + (if left > right then left else right);
  tree = repeat 40000 (tree: i: let grown = insert tree (mod (i * i * 7919 + i) 1000003); in builtins.seq (find grown i) grown) null;
  find = tree: i:
    let key = mod (i * i * 7919 + i) 1000003; go = node: node != null && go (if key < node.key then node.left else node.right);
    in go tree;

  box = { width, height ? width, ... }: rec { area = width * height; border = 2 * (width + height); cost = area + 3 * border; };
  cost = repeat 200000 (total: i: total + (box { width = mod i 100; colour = "red"; }).cost) 0;
in
{ inherit cost; depth = depth tree; label = "${body.name} at ${toString body.x}"; }
