//! The findings of a check as JUnit XML, which CI services display.

use super::escape::xml;
use crate::analysis::Finding;

pub(crate) fn junit(study: &str, suites: &[(&str, &[Finding])]) -> String {
    let study = xml(study);
    let case = |finding: &Finding| {
        let ([low, high], value) =
            (finding.band, finding.value.map_or("missing".to_owned(), |value| value.to_string()));
        let failure = if finding.is_met() {
            String::new()
        } else {
            format!("<failure message=\"{value}, not in [{low}, {high}]\"/>")
        };
        format!("    <testcase classname=\"{study}\" name=\"{}\">{failure}</testcase>\n", xml(&finding.name))
    };
    let suite = |&(name, findings): &(&str, &[Finding])| {
        let (tests, failures) = (findings.len(), findings.iter().filter(|finding| !finding.is_met()).count());
        let cases: String = findings.iter().map(case).collect();
        format!(
            "  <testsuite name=\"{study}: {name}\" tests=\"{tests}\" failures=\"{failures}\" errors=\"0\">\n{cases}  </testsuite>\n"
        )
    };
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n{}</testsuites>\n",
        suites.iter().map(suite).collect::<String>()
    )
}
