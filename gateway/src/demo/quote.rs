//! The program of the menu's QUOTE. It makes Screen Formatting's calls as the protocol has them.

use serde_json::{Value, json};

use super::store::Part;
use super::{Demo, records};
use crate::session::{Console, End, Outcome};

pub const IMAGE: &str = "QUOTE";

struct Quote<'a> {
    demo: &'a Demo,
    console: &'a mut Console,
    form: Value,
}

pub async fn run(demo: &Demo, console: &mut Console) -> Result<(), End> {
    let mut quote = Quote { demo, console, form: Value::Null };
    quote.form = quote.open("quote").await?;
    loop {
        let event = quote.read().await?;
        if event["name"] == "QUIT" {
            return quote.call("set_line_mode", json!({})).await.map(drop);
        }
        let parts = quote.console.during(demo.store.parts()).await??;
        let mut record =
            quote.call("get_record", json!({"form": quote.form})).await?["record"].take();
        let lines = record["LINES"].as_array_mut().map(std::mem::take).unwrap_or_default();
        match event["name"] == "PICK" {
            true => quote.pick_into(lines, occurrence(&event), &parts).await?,
            false => quote.price(lines, &parts).await?,
        }
    }
}

impl Quote<'_> {
    /// Into the cursor's line, or else the first empty one.
    async fn pick_into(
        &mut self,
        mut lines: Vec<Value>,
        cursor: Option<usize>,
        parts: &[Part],
    ) -> Result<(), End> {
        let at = cursor.or_else(|| lines.iter().position(|line| line["PART"] == "")).unwrap_or(0);
        let start = parts.partition_point(|part| part.number < number(&lines[at]));
        let Some(part) = self.pick(parts, start).await? else {
            return self.move_to(at).await;
        };
        lines[at]["PART"] = part.number.clone().into();
        let next = (at + 1).min(lines.len() - 1);
        self.move_to(next).await?;
        self.price(lines, parts).await
    }

    /// The pop-up: the quote stays drawn beneath it, with its events off.
    async fn pick<'p>(&mut self, parts: &'p [Part], start: usize) -> Result<Option<&'p Part>, End> {
        let Some(last) = parts.len().checked_sub(1) else { return Ok(None) };
        self.call("push_forms", json!({})).await?;
        let picker = self.open("picker").await?;
        let rows = Vec::from_iter(parts.iter().map(|part| {
            let (code, title) = (records::shown(&part.number), &part.name);
            json!({"CODE": code, "TITLE": title, "STOCK": part.on_hand, "EACH": part.price_in_cents})
        }));
        self.call("replace_record", json!({"form": picker, "record": {"PARTS": rows}})).await?;
        self.call("change_table_size", json!({"form": picker, "name": "parts", "size": last + 1}))
            .await?;
        // Coming back from the end of the list puts the cursor's part on the top line.
        let end = json!({"form": picker, "name": "code", "occurrence": last + 1});
        self.call("reset_object_attribute", end).await?;
        let place = json!({"form": picker, "name": "code", "occurrence": start.min(last) + 1});
        let picked = loop {
            self.call("set_cursor_position", place.clone()).await?;
            let event = self.read().await?;
            if event["name"] != "PICK" {
                break None;
            } else if let Some(at) = occurrence(&event).filter(|_| event["form"] == picker) {
                break parts.get(at);
            }
        };
        self.call("close_form", json!({"form": picker})).await?;
        self.call("pop_forms", json!({})).await?;
        Ok(picked)
    }

    async fn price(&mut self, mut lines: Vec<Value>, parts: &[Part]) -> Result<(), End> {
        let (mut total, mut news) = (0, None);
        for (at, line) in lines.iter_mut().enumerate() {
            let number = number(line);
            let Some(part) = parts.iter().find(|part| part.number == number) else {
                (line["NAME"], line["AMOUNT"]) = ("".into(), 0.into());
                if !number.is_empty() && news.is_none() {
                    let typed = line["PART"].as_str().unwrap_or_default();
                    news = Some(format!("There is no part {typed}."));
                    self.move_to(at).await?;
                }
                continue;
            };
            let quantity = line["QUANTITY"].as_u64().unwrap_or(0).max(1);
            let amount = quantity * u64::from(part.price_in_cents);
            let code = records::shown(&number);
            *line =
                json!({"PART": code, "QUANTITY": quantity, "NAME": part.name, "AMOUNT": amount});
            total += amount;
        }
        let record = json!({"LINES": lines, "TOTAL": total, "NEWS": news.unwrap_or_default()});
        self.call("replace_record", json!({"form": self.form, "record": record})).await.map(drop)
    }

    async fn move_to(&mut self, line: usize) -> Result<(), End> {
        let place = json!({"form": self.form, "name": "part", "occurrence": line + 1});
        self.call("set_cursor_position", place).await.map(drop)
    }

    /// Adds it too.
    async fn open(&mut self, name: &str) -> Result<Value, End> {
        let form = self.call("open_form", json!({"name": name})).await?["form"].take();
        self.call("add_form", json!({"form": form})).await?;
        Ok(form)
    }

    async fn read(&mut self) -> Result<Value, End> {
        Ok(self.call("read_forms", json!({})).await?["form_event"].take())
    }

    async fn call(&mut self, name: &str, members: Value) -> Result<Value, End> {
        let call = serde_json::from_value(json!({name: members})).map_err(End::failed)?;
        let forms = self.demo.application.forms();
        if let Some(reply) = self.console.channel().format(forms, call).map_err(End::failed)? {
            return Ok(reply.to_json());
        }
        loop {
            if let Outcome::FormsRead(event) = self.console.next().await? {
                return Ok(json!({"form_event": event?}));
            }
        }
    }
}

/// From 0, if the cursor was on a variable of a table.
fn occurrence(event: &Value) -> Option<usize> {
    let object = &event["object"];
    let is_single = ["TOTAL", "NEWS"].iter().any(|name| object["name"] == *name);
    let at =
        object["occurrence"].as_u64().filter(|_| object["kind"] == "variable_text" && !is_single);
    (at? as usize).checked_sub(1)
}

/// As the store has it, with or without the hyphen that was typed.
fn number(line: &Value) -> String {
    line["PART"].as_str().unwrap_or_default().replace(['-', ' '], "")
}
