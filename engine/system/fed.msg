! What the form editor says. Values are promised, so a new message goes at the end.

        .TITLE          FED_MSG Form editor
        .FACILITY       FED,2030 /SYSTEM

        .SEVERITY       ERROR
NOTERMINAL      <the form editor needs a terminal, and someone at it>
        .END
