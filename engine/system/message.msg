! What the MESSAGE, SET MESSAGE and SHOW MESSAGE commands say.

        .TITLE          MESSAGE_MSG The Message utility
        .FACILITY       MESSAGE,151 /SYSTEM /PREFIX=MSG$_

        .SEVERITY       ERROR
OPENIN          <cannot read !AS: !AS> /FAO=2
OPENOUT         <cannot write !AS: !AS> /FAO=2
ERRORS          <!UL error!%S in !AS> /FAO=2
NOMESSAGES      <!AS holds no messages> /FAO=1
BADVERSION      <!AS holds messages in format !UL, and this Goldkey reads format !UL> /FAO=3
BADPOINTER      <the message pointer !AS leads to no text> /FAO=1
TWOPOINTERS     <!AS is itself a pointer> /FAO=1
NONAME          <a source typed at SYS$INPUT has no name; give one, as in /!AS=NAME> /FAO=1
NOTOURS         <!AS was not made by MESSAGE, and is left as it is> /FAO=1
SAMEFILE        <!AS is named for two purposes> /FAO=1
SAMENAME        <!AS and !AS are both !AS in !AS> /FAO=4
NOSUCHMSG       <there is no message !AS> /FAO=1

        .SEVERITY       INFORMATIONAL
LIKELY          <did you mean !AS?> /FAO=1
        .END
