//! The action part of a step, and its exception handler.

use super::conditional::{self, operand, reference};
use super::work::listed;
use super::{Cursor, Wordings, step};
use crate::acms::model::{Context, RecoveryAction};
use crate::acms::syntax::At;
use crate::acms::syntax::task::{
    Actions, Conditional, GetMessage, Operand, Reference, Sequence, StepKind, Target,
};
use crate::message::system::adu;
use crate::source::{Parsed, closest};

#[derive(Clone, Copy)]
enum Action {
    Move,
    Message,
    Transaction { commit: bool },
    Commit,
    Rollback,
    RetainUnit,
    LeaveUnit,
    Retain,
    Release,
    LeaveContext,
    Sequence(Jump),
}

#[derive(Clone, Copy)]
enum Jump {
    Goto,
    RepeatStep,
    ExitBlock,
    ExitTask,
    CancelTask,
    Raise,
    GotoTask,
    RepeatTask,
}

const ACTIONS: &Wordings<Action> = &[
    ("MOVE", Action::Move),
    ("GET [ERROR] MESSAGE", Action::Message),
    ("COMMIT [DISTRIBUTED] TRANSACTION", Action::Transaction { commit: true }),
    ("ROLLBACK [DISTRIBUTED] TRANSACTION", Action::Transaction { commit: false }),
    ("COMMIT", Action::Commit),
    ("ROLLBACK", Action::Rollback),
    ("RETAIN RECOVERY [UNIT]", Action::RetainUnit),
    ("NO RECOVERY [UNIT] ACTION", Action::LeaveUnit),
    ("RETAIN [SERVER] CONTEXT", Action::Retain),
    ("RELEASE [SERVER] CONTEXT", Action::Release),
    ("NO [SERVER] CONTEXT ACTION", Action::LeaveContext),
    ("GOTO", Action::Sequence(Jump::Goto)),
    ("GO TO", Action::Sequence(Jump::Goto)),
    ("GOTO TASK", Action::Sequence(Jump::GotoTask)),
    ("GO TO TASK", Action::Sequence(Jump::GotoTask)),
    ("REPEAT STEP", Action::Sequence(Jump::RepeatStep)),
    ("REPEAT TASK", Action::Sequence(Jump::RepeatTask)),
    ("EXIT BLOCK", Action::Sequence(Jump::ExitBlock)),
    ("EXIT TASK", Action::Sequence(Jump::ExitTask)),
    ("CANCEL TASK", Action::Sequence(Jump::CancelTask)),
    ("RAISE EXCEPTION", Action::Sequence(Jump::Raise)),
];

/// Whether an unconditional action begins here, even with a misspelt keyword.
pub fn is_next(cursor: &Cursor) -> bool {
    let firsts = ACTIONS.iter().filter_map(|(wording, _)| wording.split(' ').next());
    let is_like = |word| closest(word, firsts.clone().filter(|first| first.len() > 3)).is_some();
    !cursor.at_label()
        && !conditional::at_next_branch(cursor)
        && (cursor.could_begin(ACTIONS) || cursor.word(0).is_some_and(is_like))
}

fn is_part_next(cursor: &Cursor) -> bool {
    is_next(cursor) || (conditional::is_next(cursor) && !cursor.at_label())
}

pub fn action_part(cursor: &mut Cursor) -> Option<Conditional<Actions>> {
    let is_announced = !cursor.at_label() && cursor.says("ACTION|ACTIONS [IS|ARE]");
    if is_announced || is_part_next(cursor) { part(cursor) } else { None }
}

pub fn handler(cursor: &mut Cursor) -> Option<At<Conditional<Actions>>> {
    let start = cursor.span();
    if cursor.at_label() || !cursor.says("EXCEPTION [HANDLER] [ACTION|ACTIONS] [IS|ARE]") {
        return None;
    }
    let span = cursor.since(start);
    part(cursor).map(|value| At { value, span })
}

fn part(cursor: &mut Cursor) -> Option<Conditional<Actions>> {
    let part = conditional::conditional(cursor, actions);
    while is_part_next(cursor) || (cursor.at_words("ACTION") && !cursor.at_label()) {
        let start = cursor.span();
        let mark = cursor.reader.error_mark();
        cursor.says("ACTION [IS]");
        let _ = conditional::conditional(cursor, actions);
        if cursor.reader.error_mark() == mark {
            cursor.fault(adu::MIXED_ACTIONS, start);
        }
        cursor.skipped = true;
    }
    if let Ok(Conditional::While { span, .. }) = part {
        cursor.fault(adu::WHILE_IN_ACTION, span);
    }
    part.inspect_err(|_| cursor.skipped = true).ok()
}

/// The unconditional actions of one branch.
fn actions(cursor: &mut Cursor) -> Option<Actions> {
    let mut actions = Actions { span: Some(cursor.span()), ..Actions::default() };
    if !is_next(cursor) && step::is_next(cursor) {
        cursor.fault(adu::BETWEEN_STEPS, cursor.span());
        cursor.skipped = true;
        let _ = cursor.deeper(|cursor| Ok(step::steps(cursor)));
        return None;
    }
    if conditional::is_next(cursor) {
        cursor.fault(adu::NESTED_CONDITIONAL, cursor.span());
        cursor.skipped = true;
        let _ = cursor.deeper(|cursor| conditional::conditional(cursor, self::actions));
        return None;
    }
    loop {
        cursor.clause(|cursor| action(cursor, &mut actions));
        if !is_next(cursor) {
            return Some(actions);
        }
    }
}

fn action(cursor: &mut Cursor, actions: &mut Actions) -> Parsed<()> {
    let start = cursor.span();
    let unit_active = |cursor: &mut Cursor| cursor.says("IF ACTIVE [RECOVERY] [UNIT]");
    let context_active = |cursor: &mut Cursor| cursor.says("IF ACTIVE [SERVER] [CONTEXT]");
    let (mut recovery, mut context) = (None, None);
    match cursor.choose(ACTIONS, "an action, such as MOVE, GOTO or EXIT TASK")? {
        Action::Move => {
            let moves = cursor.commas(moves)?.concat();
            let moves = cursor.at_since(start, moves);
            if actions.moves.replace(moves).is_some() {
                cursor.fault(adu::SECOND_MOVE, start);
            }
        }
        Action::Message => {
            let message = message(cursor)?;
            let message = cursor.at_since(start, message);
            cursor.once(&mut actions.message, message, "GET ERROR MESSAGE", start);
        }
        Action::Transaction { commit } => {
            let commit = cursor.at_since(start, commit);
            cursor.once(&mut actions.commit, commit, "the transaction action", start);
        }
        Action::Commit => {
            let retaining = cursor.says("RETAINING [RECOVERY] [UNIT]");
            recovery = Some(RecoveryAction::Commit { retaining, if_active: unit_active(cursor) });
        }
        Action::Rollback => {
            recovery = Some(RecoveryAction::Rollback { if_active: unit_active(cursor) });
        }
        Action::RetainUnit => {
            recovery = Some(RecoveryAction::Retain { if_active: unit_active(cursor) });
        }
        Action::LeaveUnit => recovery = Some(RecoveryAction::NoAction),
        Action::Retain => context = Some(Context::Retain { if_active: context_active(cursor) }),
        Action::Release => {
            context = Some(Context::Release { if_active: context_active(cursor) });
        }
        Action::LeaveContext => context = Some(Context::NoAction),
        Action::Sequence(jump) => {
            let sequence = sequence(cursor, jump)?;
            let sequence = cursor.at_since(start, sequence);
            cursor.once(&mut actions.sequence, sequence, "the sequencing action", start);
        }
    }
    let span = cursor.since(start);
    if let Some(value) = recovery {
        cursor.once(&mut actions.recovery, At { value, span }, "the recovery action", start);
    }
    if let Some(value) = context {
        cursor.once(&mut actions.context, At { value, span }, "the context action", start);
    }
    Ok(())
}

/// `source INTO field`, or into several in parentheses.
fn moves(cursor: &mut Cursor) -> Parsed<Vec<(Operand, Reference)>> {
    let source = operand(cursor)?;
    if let Operand::Text(text) = &source {
        cursor.limit(&text.value, text.span, "a string that is moved", 255);
        if text.value.is_empty() {
            cursor.fault(adu::EMPTY_MOVE, text.span);
        }
    }
    cursor.keyword(&["INTO", "TO"])?;
    let target = |cursor: &mut Cursor| Ok((source.clone(), reference(cursor, "a field")?));
    if !cursor.eat('(') {
        return target(cursor).map(|only| vec![only]);
    }
    let moves = cursor.commas(target)?;
    cursor.expect(')').map(|()| moves)
}

fn message(cursor: &mut Cursor) -> Parsed<GetMessage> {
    let is_numbered = cursor.says("NUMBER [IS]")
        || !(cursor.at_words("INTO") || cursor.at_words("TO") || ends_here(cursor));
    let number = is_numbered.then(|| operand(cursor)).transpose()?;
    let has_target = cursor.says("INTO|TO") || !ends_here(cursor);
    Ok(GetMessage { number, into: has_target.then(|| reference(cursor, "a field")).transpose()? })
}

/// Whether a clause whose last part is optional is over, even if its semicolon was forgotten.
fn ends_here(cursor: &Cursor) -> bool {
    let begins_another = || {
        cursor.at_closing()
            || cursor.could_begin(ACTIONS)
            || conditional::at_next_branch(cursor)
            || step::is_next(cursor)
    };
    cursor.at(';') || (cursor.token(0).starts_line && begins_another())
}

fn sequence(cursor: &mut Cursor, jump: Jump) -> Parsed<Sequence> {
    let returning =
        |cursor: &mut Cursor| cursor.says("RETURNING").then(|| operand(cursor)).transpose();
    Ok(match jump {
        Jump::Goto => Sequence::Goto(target(cursor)?),
        Jump::RepeatStep => Sequence::RepeatStep,
        Jump::ExitBlock => Sequence::ExitBlock,
        Jump::ExitTask => Sequence::ExitTask(returning(cursor)?),
        Jump::CancelTask => Sequence::CancelTask(returning(cursor)?),
        Jump::Raise => Sequence::Raise((!ends_here(cursor)).then(|| operand(cursor)).transpose()?),
        Jump::GotoTask => Sequence::GotoTask {
            name: cursor.identifier("a task's name")?,
            passing: listed(cursor, "PASSING")?,
        },
        Jump::RepeatTask => Sequence::RepeatTask { passing: listed(cursor, "PASSING")? },
    })
}

fn target(cursor: &mut Cursor) -> Parsed<Target> {
    const KINDS: &Wordings<StepKind> = &[
        ("STEP", StepKind::Any),
        ("EXCHANGE [STEP]", StepKind::Exchange),
        ("PROCESSING [STEP]", StepKind::Processing),
    ];
    let what = "STEP, EXCHANGE or PROCESSING";
    if cursor.says("NEXT") {
        return cursor.choose(KINDS, what).map(Target::Next);
    }
    if cursor.says("PREVIOUS") {
        return cursor.choose(KINDS, what).map(Target::Previous);
    }
    cursor.noise("STEP");
    cursor.identifier("a step's label").map(Target::Label)
}
