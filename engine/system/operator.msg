! What Goldkey says to the person at the terminal. Only the text is shown.
!
! A translation keeps the .FACILITY line and each name, and may leave out any message. !AS and !UL
! stand for the arguments, in order; to show two the other way round, write !+!AS and !2(-)!AS.
! Values are promised, so a new message goes at the end.

        .TITLE          OPERATOR_MSG The message line, help and sign-in
        .FACILITY       OPERATOR,2042 /SYSTEM /PREFIX=OPR$_

! Typing and erasing.
        .SEVERITY       WARNING
LETTER          <Letter required>
LETTERDIGIT     <Letter or digit required>
PRINTABLE       <Printable character required>
DIGIT           <Digit required>
SIGNED          <Digit, sign or decimal point required>
ONESIGN         <A number has one sign and one decimal point>
NOTFIT          <That character does not fit this field>
FULL            <Field full>
NOERASE         <Nothing to erase>
NOINPUT         <There is nothing to type here>

! Moving.
FIELDSTART      <Start of field>
FIELDEND        <End of field>
NONEXT          <There is no next field>
NOPREVIOUS      <There is no previous field>
LISTTOP         <Top of the list>
LISTEND         <End of the list>
NOTINLIST       <The cursor is not in a list>

! Keys. The arguments are their names.
BADKEY          <!AS does nothing here; press !AS for help> /FAO=2
THAT_KEY        <That key> /IDENT=BADKEY
GOON            <Press !AS to go on> /FAO=1
CONFIRM         <Press !AS again to leave, or go on typing> /FAO=1
NOKEY           <(no key)>

! The checks on a field. OUTOFRANGE is given the three phrases that follow it.
        .SEVERITY       ERROR
REQUIRED        <Input required>
MUSTFILL        <This field must be filled completely>
BADNUMBER       <Not a valid number>
BADDATE         <Not a valid date; type it as !AS> /FAO=1
BADTIME         <Not a valid time; type it as !AS> /FAO=1
BADCHOICE       <Must be one of: !AS> /FAO=1
OUTOFRANGE      <Must be !AS> /FAO=1 /IDENT=RANGE
RANGE_BETWEEN   <from !AS to !AS> /FAO=2 /IDENT=RANGE
RANGE_OPEN      <!AS or more> /FAO=1 /IDENT=RANGE
RANGE_EITHER    <!AS, or !AS> /FAO=2 /IDENT=RANGE
BADSIZE         <Must be a whole number from !AS to !AS> /FAO=2
CHECKDIGIT      <The check digit does not match; check the number>
INVALID         <Not a valid entry>
NOSTORE         <This cannot be stored: !AS> /FAO=1
NOSTORE_HIDDEN  <This cannot be stored> /IDENT=NOSTORE

! Modes, broadcasts and hard copies.
        .SEVERITY       INFORMATIONAL
INSERT          <Insert>
OVERSTRIKE      <Overstrike>
RECALLED        <[!UL of !UL] !AS> /FAO=3
NOBROADCASTS    <There have been no broadcasts>
COPIED          <Hard copy !UL is in !AS> /FAO=2
NOCOPIES        <Hard copy is not set up here> /WARNING
COPYLIMIT       <A session can make only !UL hard copies> /FAO=1 /WARNING
COPYFAILED      <The hard copy failed: !AS> /FAO=1 /ERROR

! Help. The name of an action is cut to 19 columns.
MOREHELP        <Press !AS for more help, or !AS to go back> /FAO=2
GOBACK          <Press !AS to go back> /FAO=1
KEYS            <Keys on this terminal>
GOLDPREFIX      <GOLD is a prefix: press !AS, let go, then press the other key.> /FAO=1
DO_NEXT_FIELD   <Next field> /IDENT=KEYS
DO_PREVIOUS_FIELD <Previous field> /IDENT=KEYS
DO_FINISH       <Finish> /IDENT=KEYS
DO_ERASE_CHARACTER <Erase character> /IDENT=KEYS
DO_ERASE_FORWARD <Erase under cursor> /IDENT=KEYS
DO_ERASE_FIELD  <Erase field> /IDENT=KEYS
DO_LEFT         <Left> /IDENT=KEYS
DO_RIGHT        <Right> /IDENT=KEYS
DO_FIELD_START  <Start of field> /IDENT=KEYS
DO_FIELD_END    <End of field> /IDENT=KEYS
DO_UP           <Up> /IDENT=KEYS
DO_DOWN         <Down> /IDENT=KEYS
DO_PREVIOUS_PAGE <Page up a list> /IDENT=KEYS
DO_NEXT_PAGE    <Page down a list> /IDENT=KEYS
DO_LEAVE_UP     <Out of a list, up> /IDENT=KEYS
DO_LEAVE_DOWN   <Out of a list, down> /IDENT=KEYS
DO_OVERSTRIKE   <Overstrike> /IDENT=KEYS
DO_INSERT       <Insert> /IDENT=KEYS
DO_TOGGLE_INSERT <Insert on or off> /IDENT=KEYS
DO_HELP         <Help> /IDENT=KEYS
DO_KEY_HELP     <This list of keys> /IDENT=KEYS
DO_HARD_COPY    <Hard copy> /IDENT=KEYS
DO_REPAINT      <Repaint> /IDENT=KEYS
DO_RECALL_BROADCAST <Last broadcasts> /IDENT=KEYS
DO_INTERRUPT    <Leave> /IDENT=KEYS
DO_GOLD         <GOLD> /IDENT=KEYS

! Signing in. A prompt is cut to 40 columns.
USERNAME        <Username: >
PASSWORD        <Password: >
AUTHFAIL        <User authorization failure> /ERROR
TIMEOUT         <Timeout period expired> /ERROR

! The end of a session.
        .SEVERITY       FATAL
SIGNINFULL      <Too many connections are waiting to sign in. Try again in a minute.>
SESSIONSFULL    <Too many sessions are open. Try again later.>
STOPPED         <The gateway has stopped.>
NOSTART         <The application could not be started.>
APPSTOPPED      <The application has stopped (!AS).> /FAO=1
NOTSAVED        <Your last entry may not have been saved.>
FAILED          <!AS> /FAO=1
RESTART         <Press any key to start again > /INFORMATIONAL
WIDEN           <Widen the window to !UL columns to see this field> /FAO=1 /WARNING

! Hard copy on the terminal's printer.
PRINTED         <The screen was sent to the printer> /INFORMATIONAL
NOPRINTER       <This terminal has no printer port, or too much is waiting to be printed> /WARNING

! Limits on a session.
USERFULL        <You have as many sessions as one user may. Leave one of them first.>
ADDRESSFULL     <Too many sessions are open from your address. Try again later.>
IDLESOON        <This session is idle, and will end in !UL second!%S unless you press a key> /FAO=1 /WARNING
IDLE            <The session has ended, because it was idle for too long.>
SAVING          <Waiting to save this entry; the disk may be full> /WARNING

! Screen Formatting. The first two are its own texts, for help and for an error.
PLEASEENTER     <Please enter.> /INFORMATIONAL
PLEASECORRECT   <Please correct.> /ERROR
NOEVENT         <That key does nothing on this form> /WARNING

! What operators do to a session. The last two stay at the bottom right while they are true.
DISCONN         <An operator has ended this session.> /FATAL
        .SEVERITY       INFORMATIONAL
WATCHING        <Operator !AS is watching this session> /FAO=1
WATCHING_UNNAMED <An operator is watching this session> /IDENT=WATCHING
WATCHEND        <Operator !AS has stopped watching> /FAO=1
WATCHEND_UNNAMED <An operator has stopped watching> /IDENT=WATCHEND
RECORDING       <This session is being recorded>
RECORDEND       <This session is no longer being recorded>
WATCHED         <WATCHED> /IDENT=WATCHING
RECORDED        <RECORDED> /IDENT=RECORDING
        .END
