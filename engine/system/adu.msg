! What is wrong with a task, task group, application or menu, and what ADU says of its commands.
! After !/ comes the likely mend, which is shown under the source line.
! Values are promised, so a new message goes at the end.

        .TITLE          ADU_MSG Faults in ACMS definitions, and ADU's messages
        .FACILITY       ADU,2022 /SYSTEM
        .SEVERITY       ERROR

AFTER_END               <this follows END DEFINITION!/move it up, or start another definition with REPLACE, its kind and its name> -
                        /IDENT=SYNTAXERR
BARE_NAME               <a name alone does not start a definition!/write REPLACE !AS !AS, or remove the name> -
                        /FAO=2 /IDENT=SYNTAXERR
UNQUOTED_FILE           <a file specification with punctuation needs quotes!/write "!AS"> /FAO=1 /IDENT=SYNTAXERR
PHRASE_SEMICOLON        <a phrase takes no semicolon!/remove it> /IDENT=SYNTAXERR
NO_PARENTHESES          <a condition must be in parentheses!/put ( and ) around it> /IDENT=SYNTAXERR
NO_RELATION             <a relational operator is missing or misspelt!/use EQ, NE, LT, LE, GT or GE, or their symbols, which heed case when doubled> -
                        /IDENT=SYNTAXERR
NOMATCH_NOT_LAST        <NOMATCH is not the last case!/move it to the end> /IDENT=SYNTAXERR
THIRD_HEADER            <a title has at most two lines!/remove this one> /IDENT=SYNTAXERR

NO_END                  <missing END DEFINITION!/end the definition with END DEFINITION;> /IDENT=NOKEYPUNC
END_IN_COMMENT          <this comment runs to the end of the line, and takes END DEFINITION with it!/start a new line after each comment> -
                        /IDENT=NOKEYPUNC
UNCLOSED                <missing !AS for what begins on line !UL!/add it before this, with a semicolon> -
                        /FAO=2 /IDENT=NOKEYPUNC
NO_COLON                <missing ":" after !AS!/put a colon here> /FAO=1 /IDENT=NOKEYPUNC
NO_COMMA                <missing "," between two logical names!/add "," here> /IDENT=NOKEYPUNC

TOOLONG                 <!AS may have !UL characters, and this has !UL!/shorten it> /FAO=3
LONG_VALUE              <this is longer than !AS, which has !UL character!%S, so it can never match!/shorten it, or lengthen the field> -
                        /FAO=2 /IDENT=TOOLONG

TRUNCATED               <this is cut to !UL character!%S!/shorten it> /FAO=1 /WARNING

EMPTY                   <!AS cannot be empty!/put something between the quotes> /FAO=1 /IDENT=BADVALUE
EMPTY_MOVE              <an empty string cannot be moved!/move " " to blank the field> /IDENT=BADVALUE
OUTOFRANGE              <!AS is out of range!/use a whole number from !SL to !SL> /FAO=3 /IDENT=BADVALUE
COUNT_NOT_FIELD         <the count of items received needs a field to hold it!/name a longword field> -
                        /IDENT=BADVALUE
BAD_CONTROL_TEXT        <control text is one to five items of five characters!/pad each item to five, and put nothing between them> -
                        /IDENT=BADVALUE
BAD_APPLICATION         <an application is named without device, directory or type!/use only letters, digits, -, _ and $> -
                        /IDENT=BADVALUE
BAD_ENTRY_NAME          <an entry's name starts with a letter, and has no blank or period!/rename it> -
                        /IDENT=BADVALUE

REPEATED                <!AS is already given!/remove one of the two> /FAO=1
SECOND_MOVE             <an action has only one MOVE clause!/join them with commas: MOVE A INTO B, C INTO D;> -
                        /IDENT=REPEATED
SECOND_ROOT             <a task has only one block or processing step at its top!/put the steps within BLOCK WORK and END BLOCK;> -
                        /IDENT=REPEATED
SERVER_TWICE            <server !AS already has an entry!/give all its attributes in one> /FAO=1 /IDENT=REPEATED

CONFLICT                <!AS cannot go with !AS!/remove one of the two> /FAO=2
RETAINING_NOT_DBMS      <only a DBMS recovery unit can be retained through a commit!/write COMMIT alone> -
                        /IDENT=CONFLICT
TWO_STORES              <server !AS already has !AS recovery units!/give each kind of recovery unit a server of its own> -
                        /FAO=2 /IDENT=CONFLICT

DUPNAME                 <!AS !AS is already named at !AS!/rename or remove one of them> /FAO=3
NAME_CLASH              <the application already has a !AS !AS, from !AS!/rename one of them under !AS ATTRIBUTES> -
                        /FAO=4 /IDENT=DUPNAME
TWO_GROUPS              <!AS.TDB would be built from both !AS and !AS!/rename one, or its DEFAULT TASK GROUP FILE> -
                        /FAO=3 /IDENT=DUPNAME

AFTER_ROOT              <a task's attributes come before its work!/move this above the block or processing step> -
                        /IDENT=MISPLACED
BETWEEN_STEPS           <a condition that chooses between steps must be at the top of a block!/put BLOCK WORK before the condition, and END BLOCK; after it> -
                        /IDENT=MISPLACED
MIXED_ACTIONS           <a step's actions are either unconditional or one conditional clause!/repeat the actions in each branch, or add a step with NO PROCESSING> -
                        /IDENT=MISPLACED
NESTED_CONDITIONAL      <a branch of an action cannot have a condition of its own!/use SELECT FIRST, and join the conditions with AND> -
                        /IDENT=MISPLACED
WHILE_IN_ACTION         <an action cannot use WHILE!/use IF with REPEAT STEP> /IDENT=MISPLACED
NOT_INLINE              <a task in a group is one processing clause, with no condition or action!/put it in a .TDF file, and name it with TASK IS> -
                        /IDENT=MISPLACED
PAUSE_ON_MENU           <WAIT and DELAY are not for an entry that shows a menu!/remove it> /IDENT=MISPLACED
NOT_FOR_DCL             <a DCL server cannot have this subclause!/remove it, or make this a procedure server> -
                        /IDENT=MISPLACED
ROOT_LABEL              <a task's outermost step takes no label!/remove it> /IDENT=MISPLACED
ROOT_EXCHANGE           <an exchange step must be within a block!/put BLOCK WORK before it, and END BLOCK; after it> -
                        /IDENT=MISPLACED
WRONG_PHRASE            <!AS cannot have this phrase!/remove it, or move it to a step that can> -
                        /FAO=1 /IDENT=MISPLACED
CANCEL_CALLS_TASK       <a cancel action cannot call a task!/call a procedure> /IDENT=MISPLACED
NOT_IN_ROOT             <!AS is only for a step within a block!/move it to one of the block's steps> -
                        /FAO=1 /IDENT=MISPLACED
HANDLER_COMMITS         <an exception handler cannot commit or roll back a transaction!/remove it> /IDENT=MISPLACED

NO_ROOT                 <the task does no work!/add a BLOCK or a PROCESSING step> /IDENT=MISSING
NO_SERVERS              <the task group has no server!/add SERVERS ARE name: DCL PROCESS; END SERVERS;> -
                        /IDENT=MISSING
NO_TASKS                <the task group has no task!/add TASKS ARE name: TASK IS path; END TASKS;> /IDENT=MISSING
NO_MEMBER_TASK          <task !AS has no definition!/add TASK IS path; or a PROCESSING step> /FAO=1 /IDENT=MISSING
NO_SERVER_TYPE          <server !AS has no type!/add PROCEDURE SERVER IMAGE IS "file"; or DCL PROCESS;> -
                        /FAO=1 /IDENT=MISSING
NO_PROCEDURES           <server !AS has no procedures!/add PROCEDURES ARE name, name;> /FAO=1 /IDENT=MISSING
UNNAMED_LIBRARY         <each of several request libraries needs a name!/add WITH NAME and a name> /IDENT=MISSING
NO_SERVER_NAMED         <this names no server, and there is no default!/add IN and the server's name> /IDENT=MISSING
NO_LIBRARIES            <the task group has no request library!/add REQUEST LIBRARY IS "file"; to the group> -
                        /IDENT=MISSING
NO_FORMS                <the task group has no form!/add FORM IS name IN "file" WITH NAME label; to the group> -
                        /IDENT=MISSING
NO_GROUPS               <the application has no task group!/add TASK GROUP IS name: TASK GROUP FILE IS "file"; END TASK GROUP;> -
                        /IDENT=MISSING
NO_GROUP_YET            <no task group comes before !AS!/add IN and the group's name, or move TASK GROUPS up> -
                        /FAO=1 /IDENT=MISSING
NO_SUBCLAUSE            <!AS is given no attribute!/add a subclause, or remove the entry> /FAO=1 /IDENT=MISSING
NO_ENTRIES              <the menu has no entry!/add ENTRIES ARE name: TASK IS task IN application; END ENTRIES;> -
                        /IDENT=MISSING
NO_CHOICE               <entry !AS leads nowhere!/add TASK IS name; or MENU IS path;> /FAO=1 /IDENT=MISSING
NO_APPLICATION          <task !AS is in no application!/add IN and its name, or DEFAULT APPLICATION IS name;> -
                        /FAO=1 /IDENT=MISSING
HANDLER_STAYS           <an exception handler must say where to go!/add GOTO, REPEAT STEP, EXIT, CANCEL TASK or RAISE EXCEPTION> -
                        /IDENT=MISSING

APPLUSENAME             <the application has no user name!/add APPLICATION USERNAME IS name;>

SYSTEM_WORKSPACE        <every task already has !AS!/remove it from the list> /FAO=1 /IDENT=BADWKSP
ACCESS_NEEDS_TYPE       <only a GROUP or USER workspace has an access!/put TYPE GROUP or TYPE USER before it> -
                        /IDENT=BADWKSP
USED_AS_DECLARED        <a group's workspace keeps its name and type!/change them in the task group> /IDENT=BADWKSP
ARGUMENT_TYPE           <!AS is not a TASK workspace, so it cannot be an argument!/pass a TASK workspace, and MOVE the fields> -
                        /FAO=1 /IDENT=BADWKSP
ARGUMENT_EARLY          <!AS is not declared yet!/move TASK ARGUMENTS below the workspaces> /FAO=1 /IDENT=BADWKSP
TOO_MANY_BYTES          <with this the task's workspaces come to !UL bytes, and the limit is !UL!/shorten or drop one> -
                        /FAO=2 /IDENT=BADWKSP
SHORT_CONTROL           <!AS is too short for its control text!/give it at least !UL characters> -
                        /FAO=2 /IDENT=BADWKSP

UNDECLARED              <the task has no workspace !AS!/add WORKSPACES ARE !-!AS; at the top of the task> -
                        /FAO=1 /IDENT=NOSUCHWSP
NOT_IN_GROUP            <the task group has no workspace !AS!/add it to the group's WORKSPACES> -
                        /FAO=1 /IDENT=NOSUCHWSP
NOT_RECEIVED            <task !AS has no workspace !AS!/declare it there too, or do not pass it> -
                        /FAO=2 /IDENT=NOSUCHWSP

RECORD_COUNT            <request !AS takes !UL record!%S, and is given !UL!/its records are: !AS> -
                        /FAO=4 /IDENT=WKSPMATCH
WRONG_SIZE              <!AS has !UL byte!%S, but !AS in !AS has !UL!/pass the workspaces in the order in which they are taken> -
                        /FAO=5 /IDENT=WKSPMATCH
OUT_OF_ORDER            <!AS stands where the request takes !AS!/pass the workspaces in the order of RECORD IS> -
                        /FAO=2 /IDENT=WKSPMATCH /WARNING
EXTRA_ARGUMENT          <task !AS takes !UL argument!%S!/remove this, or add it to that task's TASK ARGUMENTS> -
                        /FAO=2 /IDENT=WKSPMATCH

WRONG_IO                <!AS cannot be used with !AS!/give the outermost block WITH !AS> /FAO=3 /IDENT=WRONGIO
STEP_IO                 <a step cannot have !AS in a task with !AS!/remove the phrase> /FAO=2 /IDENT=WRONGIO

NESTED_TRANSACTION      <this is already within a transaction!/remove the phrase> /IDENT=BADTRANS
NOTHING_TO_LEAVE        <NONPARTICIPATING SERVER is only for a step within a transaction!/remove the phrase> -
                        /IDENT=BADTRANS
IN_TRANSACTION          <a transaction cannot have !AS!/remove it> /FAO=1 /IDENT=BADTRANS
WHILE_TRANSACTION       <a processing step that starts a transaction cannot use WHILE!/put the WHILE on a block around the step> -
                        /IDENT=BADTRANS
DCL_IN_TRANSACTION      <!AS cannot take part in a transaction!/put it in a step WITH NONPARTICIPATING SERVER> -
                        /FAO=1 /IDENT=BADTRANS
NOT_THE_STARTER         <only the step that starts a transaction can end it!/move this to the actions of the step that has WITH TRANSACTION> -
                        /IDENT=BADTRANS
ALWAYS_RELEASED         <a step that !AS always releases its servers!/remove this> /FAO=1 /IDENT=BADTRANS
UNIT_FOR_TRANSACTION    <this acts on a recovery unit, not on a transaction!/use COMMIT TRANSACTION or ROLLBACK TRANSACTION in the step that starts it> -
                        /IDENT=BADTRANS
LEAVES_TRANSACTION      <!AS cannot leave a transaction!/use EXIT BLOCK, and end the task from the block's own actions> -
                        /FAO=1 /IDENT=BADTRANS
NOTCOMPOSE              <task !AS cannot join this transaction, since its outermost step !AS!/change that, or call it from outside the transaction> -
                        /FAO=2 /IDENT=BADTRANS

NOSUCHSTP               <there is no step !AS!/label one with !-!AS:> /FAO=1
STEP_ELSEWHERE          <step !AS is in another block or branch!/use EXIT BLOCK, and go there from the block's actions> -
                        /FAO=1 /IDENT=NOSUCHSTP
NO_NEIGHBOUR            <this block has no !AS !AS this one!/name the step by a label, or use EXIT BLOCK> -
                        /FAO=2 /IDENT=NOSUCHSTP

NOSUCHFLD               <no workspace has a field !AS!/declare the workspace that has it> /FAO=1
NO_FIELD_OR_SYMBOL      <!AS is neither a field nor a status symbol!/declare the workspace, or add the .MSG file, that has it> -
                        /FAO=1 /IDENT=NOSUCHFLD
FIELD_ELSEWHERE         <there is no field !AS!/did you mean !AS?> /FAO=2 /IDENT=NOSUCHFLD
ARRAY_FIELD             <!AS is in an array, and a task cannot subscript!/name a structure that holds the whole array, or use a variant> -
                        /FAO=1 /IDENT=NOSUCHFLD

AMBIGFIELD              <!AS could be either of two fields!/write !AS or !AS> /FAO=3

NOSUCHSYM               <status symbol !AS is not defined!/define it in a .MSG file in the application's folder> -
                        /FAO=1

CANNOT_COMPARE          <!AS cannot be compared with !AS!/compare two SIGNED LONGWORDs, two texts or two structures> -
                        /FAO=2 /IDENT=DATATYPE
CANNOT_MOVE             <!AS cannot be moved into !AS!/move a number into a LONGWORD, and a field into one of its own type> -
                        /FAO=2 /IDENT=DATATYPE
NOT_LONGWORD            <a longword is needed here, not !AS!/use a number, a status symbol or a LONGWORD field> -
                        /FAO=1 /IDENT=DATATYPE
NOT_TEXT                <!AS is !AS, not TEXT!/name a text field> /FAO=2 /IDENT=DATATYPE

NEEDS_SUCCESS           <!AS needs a success status, and this is a failure!/use CANCEL TASK, or a success> -
                        /FAO=1 /IDENT=WRONGSTS /WARNING
NEEDS_FAILURE           <!AS needs a failure status, and this is a success!/use a warning, an error or a fatal status> -
                        /FAO=1 /IDENT=WRONGSTS /WARNING

NOSUCHSRV               <the task group has no server !AS!/add it to the group's SERVERS> /FAO=1
NOSUCHPROC              <server !AS has no procedure !AS!/add it to the server's PROCEDURES> /FAO=2 /IDENT=NOSUCHSRV

NOT_DCL_SERVER          <!AS is a procedure server!/name one that is a DCL PROCESS> /FAO=1 /IDENT=WRONGSRV
NOT_PROCEDURE_SERVER    <!AS is a DCL server!/name one that has a PROCEDURE SERVER IMAGE> /FAO=1 /IDENT=WRONGSRV
NOT_REUSABLE            <server !AS is NOT REUSABLE, so it cannot !AS!/make it REUSABLE> /FAO=2 /IDENT=WRONGSRV

NOT_A_MEMBER            <the task group has no task !AS!/use the name that the group's TASKS clause gives it> -
                        /FAO=1 /IDENT=NOSUCHTSK
DEAD_ENTRY              <application !AS has no task !AS!/add the task, or remove the entry> -
                        /FAO=2 /IDENT=NOSUCHTSK /WARNING

NOSUCHGRP               <no task group would be built as !AS.TDB!/add its .GDF or .TDB file to the application's folder> -
                        /FAO=1
UNLISTED_GROUP          <the application has no task group !AS!/use a name from its TASK GROUPS clause> -
                        /FAO=1 /IDENT=NOSUCHGRP
NOT_IN_THAT_GROUP       <task group !AS has no !AS !AS!/add IN and the name of the group that has it> -
                        /FAO=3 /IDENT=NOSUCHGRP

NO_LIBRARY_FILE         <no request library would be built as !AS.RLB!/add its .LDF or .RLB file to the application's folder> -
                        /FAO=1 /IDENT=NOSUCHREQ
NOSUCHLIB               <the task group has no request library !AS!/add it to the group's REQUEST LIBRARIES> -
                        /FAO=1 /IDENT=NOSUCHREQ
NOSUCHREQ               <library !AS has no request !AS!/add REQUEST IS !-!AS; to the library> /FAO=2
NO_MENU_REQUEST         <there is no request !AS, so the standard menu is shown!/add its file to the application's folder> -
                        /FAO=1 /IDENT=NOSUCHREQ /WARNING

NO_FORM_LABEL           <the task group has no form with the name !AS!/use a name that follows WITH NAME in its FORMS clause> -
                        /FAO=1 /IDENT=NOSUCHFRM
NOSUCHFRM               <there is no form !AS or !AS!/add its .FLG file to the application's folder> /FAO=2

NO_MESSAGE_FILE         <there is no message file !AS!/add !-!AS.MSG to the application's folder> -
                        /FAO=1 /IDENT=NOMSGFILE /WARNING

MINIMUMS_TOO_MANY       <the servers' minimums come to !UL, which is over this maximum of !UL!/raise it, or lower them> -
                        /FAO=2 /IDENT=BADMINIM
MINIMUM_OVER            <this is over server !AS's maximum of !UL!/lower it, or raise the maximum> -
                        /FAO=2 /IDENT=BADMINIM
MINIMUM_OF_USER         <server !AS runs as its user, so it cannot be started beforehand!/give it MINIMUM SERVER PROCESSES IS 0> -
                        /FAO=1 /IDENT=BADMINIM

MENULOOP                <menu !AS would contain itself!/remove the entry> /FAO=1
MENUS_TOO_DEEP          <menus nest more than !UL deep!/flatten the tree> /FAO=1 /IDENT=MENULOOP

VMSONLY                 <!AS has no effect here!/it can be removed> /FAO=1 /WARNING
NO_DATATRIEVE           <there is no DATATRIEVE here, so this step fails unless the site maps the image DATATRIEVE!/map it in goldkey.toml, or use a procedure> -
                        /IDENT=VMSONLY /WARNING
SHARED_IMAGE            <a shared image cannot be loaded here!/the folder's own forms and requests are used in its place> -
                        /IDENT=VMSONLY /WARNING
RECOVERY_TEXT           <a recovery unit's statement is passed to the server, and is not interpreted!/the server must act on it> -
                        /IDENT=VMSONLY /INFORMATIONAL

NUMERICUIC              <a number in a UIC matches only a group or user of that name!/write names, or put the users in a group named by the number> -
                        /WARNING

RECOVERY_IDLE           <NO PROCESSING in a step with a recovery unit cancels the task!/move the condition to a block around the step> -
                        /IDENT=IDLEUNIT /WARNING

NOSUCHREC               <there is no record !AS> /FAO=1

NOSUCHMENU              <there is no menu !AS> /FAO=1

TSKCREATE               <task !AS created> /FAO=1 /SUCCESS

NOTSKCRE                <task !AS not created> /FAO=1

TSKREPLAC               <task !AS replaced> /FAO=1 /SUCCESS

NOTSKREP                <task !AS not replaced> /FAO=1

TSKMODIFY               <task !AS modified> /FAO=1 /SUCCESS

NOTSKMOD                <task !AS not modified> /FAO=1

TSKCOPIED               <task !AS copied to !AS> /FAO=2 /SUCCESS

NOTSKCOP                <task !AS not copied> /FAO=1

TSKDELETE               <task !AS deleted> /FAO=1 /SUCCESS

NOTSKDEL                <task !AS not deleted> /FAO=1

TSKCOMPIL               <task !AS compiled> /FAO=1 /SUCCESS

NOTSKCOM                <task !AS not compiled> /FAO=1

TGPCREATE               <task group !AS created> /FAO=1 /SUCCESS

NOTGPCRE                <task group !AS not created> /FAO=1

TGPREPLAC               <task group !AS replaced> /FAO=1 /SUCCESS

NOTGPREP                <task group !AS not replaced> /FAO=1

TGPMODIFY               <task group !AS modified> /FAO=1 /SUCCESS

NOTGPMOD                <task group !AS not modified> /FAO=1

TGPCOPIED               <task group !AS copied to !AS> /FAO=2 /SUCCESS

NOTGPCOP                <task group !AS not copied> /FAO=1

TGPDELETE               <task group !AS deleted> /FAO=1 /SUCCESS

NOTGPDEL                <task group !AS not deleted> /FAO=1

TGPCOMPIL               <task group !AS compiled> /FAO=1 /SUCCESS

NOTGPCOM                <task group !AS not compiled> /FAO=1

TGPBUILT                <task group !AS built into file !AS> /FAO=2 /SUCCESS

NOTGPBLD                <task group !AS not built> /FAO=1

APPCREATE               <application !AS created> /FAO=1 /SUCCESS

NOAPPCRE                <application !AS not created> /FAO=1

APPREPLAC               <application !AS replaced> /FAO=1 /SUCCESS

NOAPPREP                <application !AS not replaced> /FAO=1

APPMODIFY               <application !AS modified> /FAO=1 /SUCCESS

NOAPPMOD                <application !AS not modified> /FAO=1

APPCOPIED               <application !AS copied to !AS> /FAO=2 /SUCCESS

NOAPPCOP                <application !AS not copied> /FAO=1

APPDELETE               <application !AS deleted> /FAO=1 /SUCCESS

NOAPPDEL                <application !AS not deleted> /FAO=1

APPCOMPIL               <application !AS compiled> /FAO=1 /SUCCESS

NOAPPCOM                <application !AS not compiled> /FAO=1

APPBUILT                <application !AS built into file !AS> /FAO=2 /SUCCESS

NOAPPBLD                <application !AS not built> /FAO=1

MENCREATE               <menu !AS created> /FAO=1 /SUCCESS

NOMENCRE                <menu !AS not created> /FAO=1

MENREPLAC               <menu !AS replaced> /FAO=1 /SUCCESS

NOMENREP                <menu !AS not replaced> /FAO=1

MENMODIFY               <menu !AS modified> /FAO=1 /SUCCESS

NOMENMOD                <menu !AS not modified> /FAO=1

MENCOPIED               <menu !AS copied to !AS> /FAO=2 /SUCCESS

NOMENCOP                <menu !AS not copied> /FAO=1

MENDELETE               <menu !AS deleted> /FAO=1 /SUCCESS

NOMENDEL                <menu !AS not deleted> /FAO=1

MENCOMPIL               <menu !AS compiled> /FAO=1 /SUCCESS

NOMENCOM                <menu !AS not compiled> /FAO=1

MENBUILT                <menu !AS built into file !AS> /FAO=2 /SUCCESS

NOMENBLD                <menu !AS not built> /FAO=1

NONODWLCR               <Object '!AS' does not exist, creating object> /FAO=1 /INFORMATIONAL

BUILDING                <building !AS !AS> /FAO=2 /INFORMATIONAL

OUTOFDATE               <!AS was compiled with another version of !AS> /FAO=2

BADDB                   <cannot use !AS!/build it again, or add its source to the application's folder> /FAO=1
PASSED_OVER             <passing over !AS!/build it again, or remove it> /FAO=1 /IDENT=BADDB /WARNING

NO_STDL                 </STDL writes no STDL here, and the database is built as usual> /IDENT=NOTHERE /WARNING
NO_ATTACH               <there is no other process to attach to> /IDENT=NOTHERE /WARNING
NO_JOURNAL              <no journal of keystrokes is kept> /IDENT=NOTHERE /WARNING

SPAWNFAIL               <the subprocess failed: !AS> /FAO=1
        .END
