# Plain, nested and mutual recursion on integers.
let
  fib = n: if n < 2 then n else fib (n - 1) + fib (n - 2);
  tak = x: y: z: if y < x then tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y) else z;
  even = n: n == 0 || odd (n - 1);
  odd = n: n != 0 && even (n - 1);
in
[ (fib 32) (tak 24 16 8) (even 5001) ]
