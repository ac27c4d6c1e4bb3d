! How a task ends, and what a menu says. The identifiers that DEC's manual gives are DEC's; the
! others, the numbers and the words are Goldkey's. Values are promised, so a new message goes at the end.

        .TITLE          ACMS_MSG Tasks and menus
        .FACILITY       ACMS,2020 /SYSTEM

        .SEVERITY       SUCCESS
NORMAL          <the task is complete>
RNDWN           <end this server process>
RNDWNIFINT      <end this server process if it was interrupted>
NORNDWN         <keep this server process>

! Why a task is cancelled, unless it handles the exception.
        .SEVERITY       ERROR
TASK_DEF_CANCELLED <the task was cancelled by its definition>
CALL_CANCELED   <the task was cancelled by its user>
OPR_CANCELED    <the task was cancelled by an operator>
EXCPTN_TASKACTN <the task raised an exception>
INVSTPEXCPTNCODE <the task raised a success as an exception>
TRANSTIMEDOUT   <the transaction took too long, and was rolled back>
CANCELSUCCESS   <the task cancelled itself, but with the success !AS> /FAO=1
NOCONTEXT       <the task has no server context to retain or release>
WRONGSERVER     <the task needs one server while it retains context in another>
NOTREUSABLE     <the task cannot retain context in a server that is not reusable>
NOUNIT          <the task has no recovery unit to roll back or retain>
UNITACTIVE      <the task began a recovery unit or transaction inside another>
UNITOPEN        <the task let go of its server with a recovery unit active>
NOPROCESSING    <the task began a recovery unit in a step with no processing>
BADMOVE         <the task could not move a value: !AS> /FAO=1
BADCHAIN        <a task with STREAM I/O cannot chain to or from one that uses the terminal>
ENDOFSTREAM     <the task read past the end of its stream>

! Why a task does not start.
SECCHK          <you are not allowed to run !AS> /FAO=1
TASKLOCAL       <!AS can only be called by another task> /FAO=1
TASKDISABLED    <!AS is not available at this time> /FAO=1
NOTERMINAL      <!AS needs a terminal> /FAO=1
TOODEEP         <tasks are nested too deeply to call !AS> /FAO=1
TASKNOTCOMP     <!AS cannot join a transaction> /FAO=1
WSPLOCKED       <workspace !AS is in use by another task> /FAO=1
NOSUCH_APPL     <there is no application !AS> /FAO=1
NOSUCH_TASK     <application !AS has no task !AS> /FAO=2
APPL_NOT_STARTED <application !AS is not available at this time> /FAO=1
MAX_TASKS       <application !AS is running as many tasks as it may> /FAO=1
NOSUCH_PROGRAM  <there is no program !AS> /FAO=1

! What is wrong with a selection.
        .SEVERITY       WARNING
NOSUCHENTRY     <there is no entry !AS here; type HELP for help> /FAO=1
AMBIGUOUS       <!AS could be !AS or !AS; type more of the name> /FAO=3
NOTAMENU        <!AS is not a menu> /FAO=1
ATTOP           <this is the top menu; type EXIT to leave>
SELECTUSAGE     <type SELECT, an application and a task>
NOSELECT        <the SELECT command is turned off here>
NOTCANCELABLE   <this task cannot be cancelled now>

! The words of menus. A prompt has 11 columns, an entry's text 50, and a title or hint 80.
        .SEVERITY       INFORMATIONAL
MENU            <Press Return to go back to the menu>
SELECTION_PROMPT <Selection:> /IDENT=MENU
COMMAND_PROMPT  <Command:> /IDENT=MENU
TOP_HINT        <Type a number or a name, HELP or EXIT, and press Return.> /IDENT=MENU
SUBMENU_HINT    <Type a number or a name, - for the menu above, or HELP, and press Return.> -
                /IDENT=MENU
MORE            <Page !UL of !UL. Type a number, a name or HELP, or press Return for more.> -
                /FAO=2 /IDENT=MENU
NOMENU_HINT     <Type MENU to see the menus again.> /IDENT=MENU
COMMAND_TITLE   <ACMS Command Menu> /IDENT=MENU
COMMAND_HINT    <Type a command, or CONTINUE to go back to the menu.> /IDENT=MENU
HELP_TITLE      <What you can type at a menu> /IDENT=MENU
HELP_HINT       <Press Return to go back, or PF2 for the editing keys.> /IDENT=MENU
HOW_NUMBER      <An entry, by its number> /IDENT=MENU
HOW_NAME        <An entry, by its name or the start of it> /IDENT=MENU
HOW_STRING      <The same, with some text for the task> /IDENT=MENU
HOW_PATH        <An entry of a submenu> /IDENT=MENU
HOW_PAGE        <The next page of this menu> /IDENT=MENU
HOW_UP          <The menu above this one> /IDENT=MENU
HOW_TOP         <The top menu> /IDENT=MENU
HOW_COMMANDS    <The command menu; or $ and one of the commands> /IDENT=MENU
HOW_CANCEL      <Cancel a task and come back to the menu> /IDENT=MENU
DO_CONTINUE     <Go back from the command menu> /IDENT=MENU
DO_EXIT         <Sign out> /IDENT=MENU
DO_HELP         <This page; HELP topic is the application's help> /IDENT=MENU
DO_MENU         <Show menus again> /IDENT=MENU
DO_NOMENU       <Show only the prompt, for a slow line> /IDENT=MENU
DO_SELECT       <Run any task: SELECT application task> /IDENT=MENU
DO_TERMINAL     <Say what kind of terminal this is> /IDENT=MENU
YOUR_TERMINAL   <This terminal is a !AS> /FAO=1 /IDENT=MENU
MENU_BRIEFLY    <(Return)> /IDENT=MENU
        .SEVERITY       WARNING
NOHELP          <this application has no help of its own; type just HELP>
        .END
