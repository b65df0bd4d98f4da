fn main() -> lazyvm::Result<()> {
    let source = r#"
foreign import host "scale" scale :: Int -> Int
squares = [scale (n * n) | n <- [1 ..]]
greet name = "Hello, " ++ name ++ "!"
"#;
    let module = lazyvm::Engine::new().compile_haskell("Script.hs", source)?;
    let limited = module.instance().fuel(1_000_000).max_heap(16 << 20);
    let mut guest = limited.function("scale", |n: i64| 10 * n).build()?;

    let greeting: String = guest.call("greet", ("Rust",))?;
    let endless = guest.export("squares")?;
    let first: lazyvm::Result<Vec<i64>> = guest.iter(endless).take(3).collect();
    assert_eq!(first?, [10, 40, 90]);
    println!("{greeting}");
    Ok(())
}
