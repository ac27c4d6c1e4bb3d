//! The warehouse application of `goldkey demo`. Its definitions are in `fixtures/warehouse`; this
//! is the TDMS program that its menu calls PARTS, and `quote` is a Screen Formatting one.

mod quote;
mod records;
mod store;

use std::path::Path;
use std::sync::Arc;

use goldkey_engine::application::Application;
use goldkey_engine::channel::Wait;
use goldkey_engine::source::Files;
use serde_json::{Value, json};

pub use store::StoreError;

use self::store::{Added, MOST_PARTS, Part, Store};
use crate::acms::System;
use crate::config::{Config, Database, ServerConfig, ServerProgram};
use crate::error::Error;
use crate::servers::Surroundings;
use crate::session::{Console, End};

macro_rules! warehouse {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../fixtures/warehouse/", $name)))),*]
    };
}

/// The IMAGE of each task that runs one of these programs.
pub const IMAGES: [&str; 2] = ["WAREHOUSE", quote::IMAGE];
pub const PROCEDURES: &str = include_str!("../../../fixtures/warehouse/orders.sql");

const FILES: &[(&str, &str)] = warehouse![
    "records.ddl",
    "menu.flg",
    "part.flg",
    "stock.flg",
    "help.flg",
    "menu.rdf",
    "part.rdf",
    "stock.rdf",
    "gold_keys.inc",
    "quote.flg",
    "picker.flg",
    "sale.flg",
    "sale.rdf",
    "sale_requests.ldf",
    "enter_order.tdf",
    "warehouse_tasks.gdf",
    "warehouse.adf",
    "main.mdf"
];

/// Where the operator is.
enum Page {
    Menu,
    Find(Part),
    Change(Part),
    Add(Part),
    Stock,
    Gone,
}

pub struct Demo {
    application: Arc<Application>,
    store: Store,
}

impl From<StoreError> for End {
    fn from(error: StoreError) -> End {
        End::failed(error)
    }
}

/// It takes none of the site's settings, so no step of it can reach a program or a host.
pub fn open(state: &Path) -> Result<Arc<System>, Error> {
    let application = Application::load(Files::Memory(FILES), Path::new("")).0;
    let application = Arc::new(application.expect("the demo compiles"));
    let demo = Demo { application: application.clone(), store: Store::open(state)? };
    let database = Database::Sqlite(state.join(store::FILE));
    let program = ServerProgram::Sql { database, procedures: "orders.sql".into() };
    let mut config = Config::default();
    config.servers.insert("orders".into(), ServerConfig { program, ..ServerConfig::default() });
    let mut around = Surroundings::new(application, state, &config, state)?;
    around.demo = Some(Arc::new(demo));
    System::new(around, Some("main"), &config, state)
}

impl Demo {
    pub async fn run(&self, image: &str, console: &mut Console) -> Result<(), End> {
        if image == quote::IMAGE {
            return quote::run(self, console).await;
        }
        let mut visit = Visit { demo: self, console, news: String::new() };
        let mut page = Page::Menu;
        loop {
            page = match page {
                Page::Menu => visit.menu().await?,
                Page::Find(typed) => visit.find(typed).await?,
                Page::Change(part) => visit.change(part).await?,
                Page::Add(typed) => visit.add(typed).await?,
                Page::Stock => visit.stock().await?,
                Page::Gone => return Ok(()),
            };
        }
    }
}

struct Visit<'a> {
    demo: &'a Demo,
    console: &'a mut Console,
    /// For the next page's message line.
    news: String,
}

impl Visit<'_> {
    async fn menu(&mut self) -> Result<Page, End> {
        let totals = records::totals(&self.parts().await?);
        let (choice, _) = self.request("MENU", "", json!({"TOTALS": totals})).await?;
        Ok(chosen(&choice).unwrap_or(Page::Menu))
    }

    async fn find(&mut self, typed: Part) -> Result<Page, End> {
        let (choice, typed) = self.part_request("FIND", &typed).await?;
        if let Some(page) = chosen(&choice) {
            return Ok(page);
        }
        if !choice.is_empty() {
            return self.neighbour(&choice, Page::Find(Part::default()), "").await;
        }
        self.open(typed.number).await
    }

    async fn change(&mut self, part: Part) -> Result<Page, End> {
        let (choice, changed) = self.part_request("CHANGE", &part).await?;
        if let Some(page) = chosen(&choice) {
            return Ok(page);
        }
        let number = part.number.clone();
        if changed != part {
            let saved = self.console.during(self.demo.store.change(changed)).await??;
            if !saved {
                self.news =
                    "Not saved: someone else has just changed this part. Here it is now.".into();
                return self.open(number).await;
            }
            self.news = format!("Part {} saved.", records::shown(&number));
        } else if choice.is_empty() {
            self.news = "Nothing has changed. GOLD M goes to the menu.".into();
        }
        let same = self.open(number.clone()).await?;
        if choice.is_empty() { Ok(same) } else { self.neighbour(&choice, same, &number).await }
    }

    async fn add(&mut self, typed: Part) -> Result<Page, End> {
        let (choice, typed) = self.part_request("ADD", &typed).await?;
        if let Some(page) = chosen(&choice) {
            return Ok(page);
        }
        let number = records::shown(&typed.number);
        let added = self.console.during(self.demo.store.add(typed.clone())).await??;
        self.news = match added {
            Added::Done => format!("Part {number} added."),
            Added::NumberTaken => format!("There is a part {number} already."),
            Added::Full => format!("The warehouse is full: it holds {MOST_PARTS} parts."),
        };
        Ok(Page::Add(if added == Added::Done { Part::default() } else { typed }))
    }

    async fn stock(&mut self) -> Result<Page, End> {
        let parts = self.parts().await?;
        let given = json!({"STOCK": records::stock(&parts), "TOTALS": records::totals(&parts)});
        let (choice, returned) = self.request("STOCK", "", given).await?;
        let is_marked = |line: usize| returned["STOCK"]["LINE"][line]["MARK"] != "";
        match (chosen(&choice), parts.into_iter().enumerate().find(|(line, _)| is_marked(*line))) {
            (Some(page), _) => Ok(page),
            (None, Some((_, part))) => self.open(part.number).await,
            (None, None) => Ok(Page::Menu),
        }
    }

    async fn open(&mut self, number: String) -> Result<Page, End> {
        let found = self.console.during(self.demo.store.find(number.clone())).await??;
        Ok(found.map(Page::Change).unwrap_or_else(|| {
            self.news =
                format!("There is no part {}. GOLD L lists them all.", records::shown(&number));
            Page::Find(Part { number, ..Part::default() })
        }))
    }

    /// The part after `number` if the choice is N, or else the one before.
    async fn neighbour(
        &mut self,
        choice: &str,
        otherwise: Page,
        number: &str,
    ) -> Result<Page, End> {
        let mut parts = self.parts().await?.into_iter();
        let found = match choice {
            "N" => parts.find(|part| *part.number > *number),
            _ => parts.rfind(|part| *part.number < *number || number.is_empty()),
        };
        if found.is_none() && self.news.is_empty() {
            self.news = "There are no more parts that way.".into();
        }
        Ok(found.map_or(otherwise, Page::Change))
    }

    async fn parts(&mut self) -> Result<Vec<Part>, End> {
        Ok(self.console.during(self.demo.store.parts()).await??)
    }

    async fn part_request(&mut self, mode: &str, part: &Part) -> Result<(String, Part), End> {
        let (choice, returned) =
            self.request("PART", mode, json!({"PART": records::from_part(part)})).await?;
        Ok((choice, records::to_part(&returned["PART"], part.revision)))
    }

    /// Gives the operator's choice, which is empty for RETURN on a form, and the records.
    async fn request(
        &mut self,
        name: &str,
        mode: &str,
        mut given: Value,
    ) -> Result<(String, Value), End> {
        given["DIALOGUE"] = json!({"MODE": mode, "NEWS": std::mem::take(&mut self.news)});
        let request = self.demo.application.request(name).map_err(End::failed)?;
        let records = crate::records::from_json(request, &{ given }).map_err(End::failed)?;
        let completion = self.console.request(request, records, Wait::AsWritten).await??;
        let returned =
            crate::records::completion(request, &completion).map_err(End::failed)?["records"]
                .take();
        Ok((returned["DIALOGUE"]["CHOICE"].as_str().unwrap_or_default().into(), returned))
    }
}

/// The page for a menu number, or for a GOLD key that works everywhere.
fn chosen(choice: &str) -> Option<Page> {
    Some(match choice {
        "1" => Page::Find(Part::default()),
        "2" => Page::Add(Part::default()),
        "3" => Page::Stock,
        "4" => Page::Gone,
        "M" => Page::Menu,
        _ => return None,
    })
}
