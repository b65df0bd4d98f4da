use lazyvm::Engine;

fn splicing(operand: &str) -> String {
    format!(
        "{{-# LANGUAGE TemplateHaskell #-}}\nimport Language.Haskell.TH\nvalue :: Int\nvalue = $({operand})\n"
    )
}

#[test]
fn a_splice_computes_but_has_no_access() {
    let compile = |operand: &str| Engine::new().compile_haskell("Splice.hs", &splicing(operand));
    let module = compile("litE (integerL (product [1 .. 5]))").unwrap();
    assert_eq!(
        module
            .instantiate()
            .unwrap()
            .call::<i64>("value", ())
            .unwrap(),
        120
    );

    let own = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");
    let reading = compile(&format!("runIO (readFile {own:?}) >> [| 1 |]"));
    let error = reading.unwrap_err().to_string();
    assert!(
        error.contains("Splice.hs:4:9: error: this splice failed"),
        "{error}"
    );
}
