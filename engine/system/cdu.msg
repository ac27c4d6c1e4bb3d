! SET COMMAND. What is wrong inside a .cld file is a diagnostic, with its line and a mend.

        .TITLE          CDU Command Definition Utility
        .FACILITY       CDU,23 /SYSTEM

        .SEVERITY ERROR
OPENIN          <cannot read !AS: !AS> /FAO=2
OPENOUT         <cannot write !AS: !AS> /FAO=2
ERRORS          <!UL error!%S, so no command was changed> /FAO=1
NOINPUT         <name a .CLD file, or give /DELETE or /TABLE>
ONEFILE         </OBJECT takes exactly one file>
NEEDTABLE       </OUTPUT=file needs /TABLE=file, or /NOTABLE to start with no verbs>
TABLEFULL       <a table may be made from at most !UL MiB of definitions> /FAO=1
NOSUCHVERB      <there is no verb !AS to delete> /FAO=1 /WARNING

        .SEVERITY INFORMATIONAL
DEFINED         <!UL verb!%S defined; TAB completes, and _SHOW COMMAND verb explains> /FAO=1
HIDDEN          <for the built-in !AS, type an underscore, as in _!AS> /FAO=2
        .END
