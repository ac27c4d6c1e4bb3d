//! Headless Chromium, driven by its DevTools protocol over a pair of pipes.

use std::io::{BufRead, BufReader, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, geteuid, kill_process_group};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{PATIENCE, eventually};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --remote-debugging-pipe";

pub struct Browser {
    child: Child,
    pipe: BufReader<UnixStream>,
    latest: u64,
    tab: Option<Value>,
    /// Errors of scripts, of the content security policy and of loading.
    pub complaints: Vec<String>,
    pub requests: Vec<String>,
    _profile: TempDir,
}

impl Browser {
    pub fn start() -> Browser {
        let ((ours, theirs), profile) = (UnixStream::pair().unwrap(), TempDir::new().unwrap());
        ours.set_read_timeout(Some(2 * PATIENCE)).unwrap();
        let child = Command::new("sh")
            .args(["-c", "exec chromium \"$@\" 3<&0 4>&0 </dev/null", "sh"])
            .args(FLAGS.split_whitespace())
            .args(geteuid().is_root().then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .stdin(OwnedFd::from(theirs))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()
            .unwrap();
        let (pipe, complaints, requests) = (BufReader::new(ours), Vec::new(), Vec::new());
        let mut browser =
            Browser { child, pipe, latest: 0, tab: None, complaints, requests, _profile: profile };
        let tab = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let tab = json!({"targetId": tab["targetId"], "flatten": true});
        browser.tab = Some(browser.call("Target.attachToTarget", tab)["sessionId"].take());
        for method in ["Runtime.enable", "Log.enable", "Network.enable"] {
            browser.call(method, json!({}));
        }
        let window = json!({"width": 1280, "height": 720, "deviceScaleFactor": 1, "mobile": false});
        browser.call("Emulation.setDeviceMetricsOverride", window);
        browser
    }

    #[track_caller]
    pub fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.latest += 1;
        let mut call = json!({"id": self.latest, "method": method, "params": parameters});
        self.tab.iter().for_each(|tab| call["sessionId"] = tab.clone());
        self.pipe.get_mut().write_all(format!("{call}\0").as_bytes()).expect("Chromium runs");
        loop {
            let mut bytes = Vec::new();
            self.pipe.read_until(0, &mut bytes).expect("Chromium answers");
            bytes.pop().expect("Chromium is installed, and runs");
            let mut message: Value = serde_json::from_slice(&bytes).unwrap();
            let details = &message["params"];
            match message["method"].as_str() {
                None => return message["result"].take(),
                Some("Runtime.exceptionThrown") => self.complaints.push(details.to_string()),
                Some("Log.entryAdded") if details["entry"]["level"] == "error" => {
                    self.complaints.push(details.to_string())
                }
                Some("Network.requestWillBeSent") => {
                    self.requests.extend(details["request"]["url"].as_str().map(String::from))
                }
                Some(_) => {}
            }
        }
    }

    pub fn open(&mut self, url: &str) -> &mut Browser {
        self.call("Page.navigate", json!({"url": url}));
        self
    }

    /// Null if it throws.
    pub fn evaluate(&mut self, script: &str) -> Value {
        let call = json!({"expression": script, "returnByValue": true});
        self.call("Runtime.evaluate", call)["result"]["value"].take()
    }

    /// Waits for a visible element that matches and has `text`, and gives its middle.
    #[track_caller]
    fn find(&mut self, selector: &str, text: &str) -> Value {
        let script = format!(
            "(({{x, y, width, height}}) => [x + width / 2, y + height / 2])(
                [...document.querySelectorAll({})].find(it => it.checkVisibility() && !it.disabled
                    && it.textContent.replaceAll('\\xa0', ' ').includes({})).getBoundingClientRect())",
            json!(selector),
            json!(text)
        );
        let what = format!("{text:?} in {selector}");
        eventually(&what, || Some(self.evaluate(&script)).filter(Value::is_array))
    }

    #[track_caller]
    pub fn sees(&mut self, selector: &str, text: &str) -> &mut Browser {
        self.find(selector, text);
        self
    }

    #[track_caller]
    pub fn click(&mut self, selector: &str, text: &str) -> &mut Browser {
        let at = self.find(selector, text);
        for kind in ["mousePressed", "mouseReleased"] {
            let event =
                json!({"type": kind, "x": at[0], "y": at[1], "button": "left", "clickCount": 1});
            self.call("Input.dispatchMouseEvent", event);
        }
        self
    }

    pub fn type_text(&mut self, text: &str) -> &mut Browser {
        self.call("Input.insertText", json!({"text": text}));
        self
    }

    /// `code` is the key's place, and `number` its `keyCode`.
    pub fn press(&mut self, key: &str, code: &str, number: u8) -> &mut Browser {
        for kind in ["rawKeyDown", "keyUp"] {
            let event =
                json!({"type": kind, "key": key, "code": code, "windowsVirtualKeyCode": number});
            self.call("Input.dispatchKeyEvent", event);
        }
        self
    }

    /// Only if `GOLDKEY_PICTURES` names a folder for them.
    pub fn picture(&mut self, name: &str) -> &mut Browser {
        if let Some(folder) = std::env::var_os("GOLDKEY_PICTURES") {
            let picture = self.call("Page.captureScreenshot", json!({}));
            let file = std::fs::File::create(std::path::Path::new(&folder).join(name)).unwrap();
            let mut decoder = Command::new("base64");
            let mut decoder = decoder.arg("-d").stdin(Stdio::piped()).stdout(file).spawn().unwrap();
            let data = picture["data"].as_str().unwrap();
            decoder.stdin.take().unwrap().write_all(data.as_bytes()).unwrap();
            assert!(decoder.wait().unwrap().success());
        }
        self
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("The browser's complaints: {:#?}", self.complaints);
        }
    }
}
