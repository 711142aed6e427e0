//! `--list-attributes` and `--explain-attributes`.

use crate::options::Config;

pub fn list(config: &Config) -> String {
    format!("{}\n", config.explanation_is_json)
}
