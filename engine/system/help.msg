        .TITLE          HELP The HELP command
        .FACILITY       HELP,118 /SYSTEM

        .SEVERITY       WARNING
NOTOPIC         <no documentation on that topic>

        .SEVERITY       ERROR
OPENIN          <cannot read !AS: !AS> /FAO_COUNT=2
BADSOURCE       <!AS has errors> /FAO_COUNT=1
NOHELP          <there is no help to search>
        .END
