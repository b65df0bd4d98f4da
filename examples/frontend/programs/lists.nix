# Sorting, searching and folding lists.
let
  mod = a: b: a - a / b * b;
  range = from: to: builtins.genList (i: from + i) (to - from + 1);
  sum = builtins.foldl' (a: b: a + b) 0;

  sort = xs:
    if builtins.length xs < 2 then xs else
    let pivot = builtins.head xs; rest = builtins.tail xs;
    in sort (builtins.filter (x: x < pivot) rest) ++ [ pivot ] ++ sort (builtins.filter (x: x >= pivot) rest);
  sorted = sort (map (i: mod (i * i * 7919 + i) 1000003) (range 1 50000));

  # The ways to place queens on an n by n board, each as a list of columns.
  queens = n:
    let
      safe = placed: column: builtins.foldl'
        (ok: i: let other = builtins.elemAt placed i; distance = builtins.length placed - i;
                in ok && other != column && other - column != distance && column - other != distance)
        true (range 0 (builtins.length placed - 1));
      extend = placed: map (column: placed ++ [ column ]) (builtins.filter (safe placed) (range 1 n));
    in builtins.foldl' (boards: _: builtins.concatLists (map extend boards)) [ [ ] ] (range 1 n);
in
[ (builtins.elemAt sorted 25000) (sum sorted) (builtins.length (queens 9)) ]
