//! Prints the weights for ranking fixes of names, learned from the pairs on standard input. See `tools/train_names.sh`.

use std::io;

use serde_json::Value;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut pairs = Vec::new();
    for line in io::stdin().lines() {
        let row: Value = serde_json::from_str(&line?)?;
        let language = row["lang"].as_str().and_then(darn_grammars::load).ok_or("a row names no known language")?;
        if let (Some(broken), Some(fixed)) = (row["broken"].as_str(), row["fixed"].as_str()) {
            pairs.push((language, broken.to_owned(), fixed.to_owned()));
        }
    }
    print!("{}", darn_engine::train_names(&pairs));
    Ok(())
}
