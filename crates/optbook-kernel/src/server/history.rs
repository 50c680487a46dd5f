//! The cells that this kernel has run.

use jupyter_protocol::{HistoryEntry, HistoryRequest};

/// The number of the one session that is remembered. A request may also call it 0.
const SESSION: usize = 1;

struct Entry {
    count: usize,
    code: String,
    result: String,
}

#[derive(Default)]
pub struct History(Vec<Entry>);

impl History {
    pub fn record(&mut self, count: usize, code: &str, result: &str) {
        self.0.push(Entry { count, code: code.to_owned(), result: result.to_owned() });
    }

    pub fn answer(&self, request: &HistoryRequest) -> Vec<HistoryEntry> {
        let mut entries: Vec<&Entry> = self.0.iter().collect();
        let (last, with_output) = match request {
            HistoryRequest::Tail { n, output, .. } => (*n, output),
            HistoryRequest::Range { session, start, stop, output, .. } => {
                let ours = matches!(session, None | Some(0 | 1));
                let counts = *start..if *stop > 0 { *stop } else { i32::MAX };
                entries.retain(|entry| ours && counts.contains(&(entry.count as i32)));
                (i32::MAX, output)
            }
            HistoryRequest::Search { pattern, unique, n, output, .. } => {
                let mut seen = std::collections::HashSet::new();
                entries.reverse();
                entries.retain(|e| matches(pattern, &e.code) && (!unique || seen.insert(&e.code)));
                entries.reverse();
                (*n, output)
            }
        };
        let skipped = entries.len().saturating_sub(last.max(0) as usize);
        let entry = |Entry { count, code, result }: &Entry| match with_output {
            true => HistoryEntry::InputOutput(SESSION, *count, (code.clone(), result.clone())),
            false => HistoryEntry::Input(SESSION, *count, code.clone()),
        };
        entries.into_iter().skip(skipped).map(entry).collect()
    }
}

/// Matches a pattern with `*` and `?`.
fn matches(pattern: &str, text: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    // Whether the pattern so far matches the first i characters.
    let mut matched: Vec<bool> = (0..=text.len()).map(|i| i == 0).collect();
    for wanted in pattern.chars() {
        if wanted == '*' {
            (1..matched.len()).for_each(|i| matched[i] |= matched[i - 1]);
        } else {
            for i in (0..matched.len()).rev() {
                matched[i] = i > 0 && matched[i - 1] && (wanted == '?' || wanted == text[i - 1]);
            }
        }
    }
    matched[text.len()]
}
