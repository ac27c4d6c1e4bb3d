//! Offers a user who has just signed in the sessions that they left.

use goldkey_engine::message::Message;
use goldkey_engine::message::system::session;
use goldkey_termdb::{Position, Screen, Size, Video, text};
use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::{Console, End};
use crate::registry::Listing;
use crate::survival::{Call, Change, Claimed, Fate, Listed, Owner, Summary, Survival};

const MOST_SHOWN: usize = 12;
const NAME_COLUMNS: usize = 24;
/// Leaves room for the answer, whatever a translation says.
const PROMPT_COLUMNS: usize = 60;

pub enum Taken {
    Nothing,
    /// The line has gone to this session.
    Running(u64),
    Saved(Claimed),
}

enum Offer {
    Running(Listed),
    Saved(Summary),
}

#[derive(Debug, PartialEq)]
enum Answer {
    Take(usize),
    End(usize),
    New,
}

pub async fn offer(
    console: &mut Console,
    survival: &Survival,
    owner: &Owner,
    listing: &Listing,
) -> Result<Taken, End> {
    // The line is not read meanwhile, so a script that has already hung up is still obeyed.
    let saved = async {
        let Some(saver) = &survival.saver else { return Some(Vec::new()) };
        saver.list(owner).await
    };
    let (running, saved) = tokio::join!(survival.roster.unattended(owner), saved);
    let mut news = saved.is_none().then(|| Message::from(session::NOTSAVED));
    let running = running.into_iter().map(Offer::Running);
    let mut offers = Vec::from_iter(running.chain(saved.into_iter().flatten().map(Offer::Saved)));
    let mut taken = Taken::Nothing;
    if offers.is_empty() {
        news.into_iter().for_each(|news| console.announce(news, false));
        return Ok(taken);
    }
    while !offers.is_empty() && matches!(taken, Taken::Nothing) {
        let shown = &offers[..offers.len().min(MOST_SHOWN)];
        let screen = draw(console, shown, news.take());
        console.channel().show_screen(screen);
        let prompt = console.channel().words(session::CHOICE);
        console.channel().read_message(text::cut(&prompt, PROMPT_COLUMNS))?;
        match parse(&console.answer().await?, shown.len()) {
            Some(Answer::New) => break,
            Some(Answer::End(at)) => end(offers.remove(at), survival, owner).await,
            Some(Answer::Take(at)) => {
                taken = take(console, offers.remove(at), survival, owner, listing).await;
                news = Some(session::GONE.into()).filter(|_| matches!(taken, Taken::Nothing));
            }
            None => news = Some(session::NOTACHOICE.into()),
        }
    }
    console.channel().clear_screen();
    news.into_iter().for_each(|news| console.announce(news, false));
    Ok(taken)
}

async fn take(
    console: &mut Console,
    offer: Offer,
    survival: &Survival,
    owner: &Owner,
    listing: &Listing,
) -> Taken {
    match (offer, &survival.saver) {
        (Offer::Running(it), _) => match console.hand_over(&it, listing.clone()).await {
            true => Taken::Running(it.session),
            false => Taken::Nothing,
        },
        (Offer::Saved(it), Some(saver)) => {
            saver.claim(it.id, owner).await.map_or(Taken::Nothing, Taken::Saved)
        }
        (Offer::Saved(_), None) => Taken::Nothing,
    }
}

async fn end(offer: Offer, survival: &Survival, owner: &Owner) {
    match (offer, &survival.saver) {
        (Offer::Running(it), _) => _ = it.calls.send(Call::End { turn: it.turn }),
        (Offer::Saved(it), Some(saver)) => {
            if let Some(claimed) = saver.claim(it.id, owner).await {
                saver.add(Change::of(claimed.id, Fate::Ended), None);
            }
        }
        (Offer::Saved(_), None) => {}
    }
}

/// YES and NO are what VMS took at `Connect to above listed process`.
fn parse(answer: &str, count: usize) -> Option<Answer> {
    let answer = answer.trim().to_uppercase();
    let (word, number) =
        answer.split_at(answer.find(|c: char| c.is_ascii_digit()).unwrap_or(answer.len()));
    let at = match number {
        "" => None,
        _ => Some(number.parse::<usize>().ok().filter(|n| (1..=count).contains(n))? - 1),
    };
    match (word.trim(), at) {
        ("", _) | ("Y" | "YE" | "YES", None) => Some(Answer::Take(at.unwrap_or(0))),
        ("N" | "NO" | "NONE" | "NEW", None) => Some(Answer::New),
        ("E" | "END", _) => at.or((count == 1).then_some(0)).map(Answer::End),
        _ => None,
    }
}

fn draw(console: &mut Console, offers: &[Offer], news: Option<Message>) -> Screen {
    let (channel, mut screen) = (console.channel(), Screen::new(Size::STANDARD));
    let (title, how) = match offers {
        [_] => (session::OFFERED, session::HOW),
        _ => (session::OFFERED_SEVERAL, session::HOW_SEVERAL),
    };
    let time = |at: Timestamp| {
        at.to_zoned_datetime(TimeZone::system()).strftime("%d-%b %H:%M").to_string()
    };
    screen.write(Position::new(1, 0), &channel.words(title), Video::BOLD);
    for (row, (number, offer)) in (3..).zip((1..).zip(offers)) {
        let (doing, how_left) = match offer {
            Offer::Running(Listed { doing, waiting: Some(since), session, .. }) => {
                (doing, session::DROPPED.with(session.to_string()).with(time(*since)))
            }
            Offer::Running(it) => (&it.doing, session::SILENT.with(it.session.to_string())),
            Offer::Saved(it) if it.is_lost => (&it.doing, session::MENUONLY.with(time(it.saved))),
            Offer::Saved(it) if it.is_elsewhere => {
                (&it.doing, session::ELSEWHERE.with(time(it.saved)))
            }
            Offer::Saved(it) => (&it.doing, session::RESTARTED.with(time(it.saved))),
        };
        let doing = text::cut(doing, NAME_COLUMNS);
        let line = format!("{number:3}  {doing:NAME_COLUMNS$}  {}", channel.words(how_left));
        screen.write(Position::new(row, 0), &line, Video::PLAIN);
    }
    let below = offers.len() as u16 + 4;
    screen.write(Position::new(below, 0), &channel.words(how), Video::PLAIN);
    if let Some(news) = news {
        screen.write(Position::new(21, 0), &channel.words(news), Video::BOLD);
    }
    screen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_clear_answer_takes_or_ends_a_session() {
        let answers = ["", " yes ", "2", "no", "e2", "End 1", "e", "3", "0", "1x", "Acme", "n 1"];
        let (take, end) = (|at| Some(Answer::Take(at)), |at| Some(Answer::End(at)));
        let clear = [take(0), take(0), take(1), Some(Answer::New), end(1), end(0)];
        let wanted = clear.into_iter().chain([(); 6].map(|()| None));
        assert_eq!(Vec::from_iter(answers.map(|it| parse(it, 2))), Vec::from_iter(wanted));
        assert_eq!(parse("e", 1), end(0));
    }
}
