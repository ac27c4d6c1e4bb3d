! What the form editor says. Values are promised, so a new message goes at the end.

        .TITLE          FED_MSG Form editor
        .FACILITY       FED,2030 /SYSTEM

        .SEVERITY       ERROR
NOTERMINAL      <the form editor needs a terminal, and someone at it>
UNREADABLE      <cannot read !AS: !AS> /FAO=2
FAULTY          <!AS has errors, so the form editor cannot open it> /FAO=1
TOOBIG          <the form editor opens a form of at most !UL KiB of text> /FAO=1
UNFAITHFUL      <That cannot be written so that it reads back the same.>
REFUSED         <Refused: !AS; !AS> /FAO=2
LOSES           <That would lose what is on line !UL.> /FAO=1
REPEATED        <This line repeats line !UL; make the change there.> /FAO=1
NAMEUSED        <Another field is named !AS.> /FAO=1
COVERS          <The field would cover the text at !AS.> /FAO=1
ONFIELD         <Field !AS is in the way.> /FAO=1
NOROOM          <There is no room for that.>
CALENDAR        <A date or time has a format, not a picture; press GOLD A.>
SPLITS          <That would split field !AS.> /FAO=1
NOUNDO          <There is nothing to undo.>
NOREDO          <There is nothing to redo.>
PARTSHOWN       <Only the start of that value is shown; retype it whole, or leave it.>
NOTFIELD        <The cursor is not on a field.>
NOFIELDS        <The form has no fields; type some in Layout, after GOLD F.>
NOSELECT        <Press GOLD S at one corner first, and move to the other.>
NOCLIP          <Nothing has been cut or copied.>
NOCELL          <That character has no column of its own.>
NOANSWER        <That is not one of the answers.>

        .SEVERITY       INFORMATIONAL
KEYS            <GOLD is !AS or Ctrl-G: press it, let go, and press a letter.  !AS is help.> /FAO=2
HINT            <GOLD M menu  !AS help> /FAO=1
UNCHANGED       <!UL field!%S; not changed> /FAO=1
CHANGED         <!UL field!%S; changed, and not yet saved> /FAO=1
TRYING          <Trying the form. !AS checks it and goes back; GOLD Q just goes back.> /FAO=1
ORDERING        <Order  !AS is number !UL; the space bar makes it !UL> /FAO=3
TEXTMODE        <Layout: text>
FIELDMODE       <Layout: fields>
INSERTING       <Insert>
SELECTING       <Selected from !AS> /FAO=1
SCROLLED        <Scrolled !UL-!UL> /FAO=2
ASKVIDEO        <Video: B bold, U underline, R reverse, K blinking, N none?>
ASKSIZE         <Line size: S single, W double width, D double size?>
KEPT            <your changes are kept in !AS> /FAO=1
EARLIER         <!AS holds changes to this file that were never saved.> /FAO=1

        .SEVERITY       ERROR
ABANDONED       <interrupted; the form was not stored>
NOTKEPT         <Your changes cannot be kept (!AS), so leave with GOLD Q.> /FAO=1
ONOBJECT        <The object at !AS is in the way.> /FAO=1
NOTRIAL         <The form cannot be tried here: !AS.> /FAO=1
NODOUBLE        <Screen Formatting has no double lines.>
OUTSIDE         <That is outside the form's AREA.>
        .END
