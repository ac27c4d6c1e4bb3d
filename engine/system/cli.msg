! Parsing and running commands. Those below 2048 and above 3000 have the values that VMS gives
! them. At the prompt they are shown under the name DCL.

        .TITLE          CLI Command language
        .FACILITY       CLI,3 /SYSTEM

        .SEVERITY WARNING
        .BASE 1
ABVERB          <ambiguous command verb - supply more characters!/ \!AS\> /FAO=1
ABKEYW          <ambiguous qualifier or keyword - supply more characters!/ \!AS\> /FAO=1
BUFOVF          <a command may have at most !UL characters> /FAO=1
COMPLX          <the command has too many values, or nests them too deeply>
        .BASE 7
EXPSYN          <invalid expression - check its operators and operands!/ \!AS\> /FAO=1
        .BASE 9
INSFPRM         <a required parameter is missing!/ \!AS\> /FAO=1
        .BASE 12
IVKEYW          <unrecognized keyword - check validity and spelling!/ \!AS\> /FAO=1
        .BASE 15
IVQLOC          <this qualifier must follow a parameter's value!/ \!AS\> /FAO=1
        .BASE 18
IVVERB          <unrecognized command verb - check validity and spelling!/ \!AS\> /FAO=1
MAXPARM         <too many parameters - reenter command with fewer parameters!/ \!AS\> /FAO=1
        .BASE 21
NOCCAT          <values cannot be joined with a plus sign here!/ \!AS\> /FAO=1
NOCOMD          <there is no command on the line>
        .BASE 24
NOLIST          <this parameter takes one value, not a list!/ \!AS\> /FAO=1
NOQUAL          <qualifier not allowed on this command!/ \!AS\> /FAO=1
NOVALU          <this takes no value - remove the value!/ \!AS\> /FAO=1
NOTNEG          <this cannot be negated - remove NO!/ \!AS\> /FAO=1
        .BASE 29
NUMBER          <invalid number - give a 32-bit integer, as in 10, %O12 or %XA!/ \!AS\> /FAO=1
        .BASE 34
PARMDEL         <misplaced punctuation - put special characters in quotes!/ \!AS\> /FAO=1
        .BASE 36
SKPDAT          <lines that start with no $ were not read by any command>
STKOVF          <command files may nest only !UL deep> /FAO=1 /ERROR
        .BASE 42
VALREQ          <this needs a value - add = and the value!/ \!AS\> /FAO=1
ONEVAL          <this takes one value, not a list!/ \!AS\> /FAO=1
        .BASE 53
INVUIC          <invalid UIC - give [group,member] or a name!/ \!AS\> /FAO=1
        .BASE 62
ABSENT          <the entity or value is absent>
NEGATED         <the entity is negated>
INVFILSPE       <invalid file specification - put a Linux path in quotes!/ \!AS\> /FAO=1
        .BASE 70
LOCNEG          <the qualifier is negated for this value>
        .BASE 72
IVQUAL          <unrecognized qualifier - check validity, spelling, and placement!/ \!AS\> /FAO=1
        .BASE 75
CONFLICT        <illegal combination of command elements!/ \!AS\> /FAO=1
        .BASE 81
NOPAREN         <a parenthesis is missing!/ \!AS\> /FAO=1
IVATIME         <invalid time - use the form DD-MMM-YYYY:HH:MM:SS.CC!/ \!AS\> /FAO=1
IVDTIME         <invalid delta time - use the form DDDD-HH:MM:SS.CC!/ \!AS\> /FAO=1

        .SEVERITY ERROR
        .BASE 278
IMAGEFNF        <no program is mapped to !AS, so nothing was run> /FAO=1
        .BASE 290
INVROUT         <the command has no routine>
        .BASE 292
INVTAB          <there is no command table !AS> /FAO=1
        .BASE 294
ENTNF           <!AS is not one of the command's entities> /FAO=1

        .BASE 2048
OPENIN          <cannot read !AS: !AS> /FAO=2
NOTALLOWED      <the site does not let a verb that you defined run a program>
NOSTART         <the program for !AS could not be started> /FAO=1
FAILED          <the program for !AS failed (!AS)> /FAO=2
NORECALL        <no earlier command matches !AS> /FAO=1 /WARNING
STOPPED         <!AS stopped at line !UL> /FAO=2
NOPARSE         <no command has been parsed>

        .SEVERITY INFORMATIONAL
LIKELY          <did you mean !AS?> /FAO=1
CHOICES         <choose from !AS> /FAO=1
NOTWITH         <!AS cannot be used with !AS> /FAO=2
NEEDS           <!AS needs !AS> /FAO=2
NOTHERE         <!AS cannot be used here> /FAO=1
NOSCRIPT        <this prompt runs commands, but has no symbols, labels or IF>
LEAVING         <press that key again to leave, or go on typing>
QUOTEPATH       <a slash starts a qualifier, so put a Linux path in quotes>
        .BASE 3008
IGNQUAL         <these qualifiers do not apply to this form of the command!/ \!AS\> /FAO=1

        .SEVERITY SUCCESS
        .BASE 4003
PRESENT         <the entity is present>
DEFAULTED       <the entity is present by default>
CONCAT          <a plus sign follows the value>
LOCPRES         <the qualifier is present for this value>
COMMA           <a comma follows the value>
        .END
