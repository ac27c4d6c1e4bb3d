//! `goldkey drive --json`.

use serde_json::{Value, json};

use super::telnet;
use crate::support::{Folder, Gateway, assert_has, json};

fn converse(folder: &Folder, target: &str, calls: &str) -> Vec<Value> {
    let ran = folder.run_with_input(&["drive", "--json", "--timeout", "30", target], calls);
    ran.stdout.lines().map(json).collect()
}

#[test]
fn each_call_gets_one_reply() {
    let folder = Folder::new();
    let gateway = Gateway::start(&folder, &["demo"]);
    let calls = r#"
        {"call":"key","keys":"2 RETURN GOLD L","id":[1]}
        {"call":"expect","condition":{"is":"field","name":"number[2]","text":"BC0017"}}
        {"call":"expect","condition":{"is":"not","condition":{"is":"text","text":"Bin","within":[3,1,3,80]}}}
        {"call":"wait","condition":{"is":"bell"},"timeout":0.1}
        {"call":"key","keys":"GOLD Q e x i t RETURN"}
        {"call":"end"}"#;
    let replies = converse(&folder, &telnet(&gateway), calls);
    let statuses = Vec::from_iter(replies.iter().map(|reply| reply["status"].as_str().unwrap()));
    assert_eq!(statuses.join(" "), "NORMAL NORMAL NORMAL MISMATCH TIMEOUT NORMAL NORMAL NORMAL");
    assert_eq!(replies[0], json!({"event": "start", "protocol": 1, "status": "NORMAL"}));
    assert_eq!(replies[1], json!({"call": "key", "id": [1], "status": "NORMAL"}));
    let screen = &replies[2]["screen"];
    assert_eq!((&screen["form"], &screen["focus"]), (&"STOCK_FORM".into(), &"MARK[1]".into()));
    assert!(screen["fields"].as_array().unwrap().contains(&json!({
        "name": "NUMBER", "subscripts": [2], "row": 6, "column": 7, "width": 7,
        "text": "BC-0017", "value": "BC0017",
    })));
    assert_eq!(replies[3]["screen"]["lines"], screen["lines"]);
    let last = |object: &Value| object.as_object().unwrap().keys().next_back().unwrap().clone();
    for reply in &replies[2..5] {
        assert_eq!([last(reply), last(&reply["screen"])], ["screen", "lines"]);
    }
    assert_eq!(replies[7]["event"], "close");
}

#[test]
fn a_wrong_call_is_refused_and_the_session_goes_on() {
    let too_long = "x".repeat(5 << 20);
    let wrong = [
        ("screen", "not JSON"),
        ("[]", "a JSON object"),
        (r#"{"call":"dance"}"#, "unknown variant"),
        (r#"{"call":"screen","now":true}"#, "unknown field"),
        (r#"{"call":"ready","timeout":1e99}"#, "not a time"),
        (r#"{"call":"password","text":1234}"#, "which is a string"),
        (r#"{"call":"wait","condition":{"is":"any","conditions":[]}}"#, "needs a condition"),
        (&too_long, "over 4 MiB"),
    ];
    let calls = wrong.map(|(call, _)| call).join("\n") + "\n{\"call\":\"end\"}";
    let replies = converse(&Folder::new(), "exec:exit 5", &calls);
    for (reply, (_, why)) in replies[1..].iter().zip(wrong) {
        assert_eq!(reply["status"], "INVALID");
        assert_has(reply["error"].as_str().unwrap(), why);
    }
    assert_eq!(replies[wrong.len() + 1]["exit"], 5);
}
