! The statuses of TDMS's calls. The identifiers are DEC's; the numbers and the words are Goldkey's.
! Values are promised, so a new message goes at the end.

        .TITLE          TSS_MSG How a program's call ends
        .FACILITY       TSS,2040 /SYSTEM

! How a call ends well.
        .SEVERITY       INFORMATIONAL
NORMAL          <the call is complete> /SUCCESS
PRKCHECK        <a program key ended the request, after its checks>
PRKNOCHECK      <a program key ended the request, without its checks>

! Why a call fails. A phrase follows the message that it completes.
        .SEVERITY       FATAL
CANCEL          <the call was cancelled>
IOINPROG        <another call is in progress on this terminal>
CONVERR         <cannot convert !AS: !AS> /FAO=2
TOO_LARGE       <the value is too large for the field> /IDENT=CONVERR
TOO_SMALL       <the value is too small for the field> /IDENT=CONVERR
NEGATIVE        <the value cannot be negative> /IDENT=CONVERR
TOO_LONG        <the value is too long for the field> /IDENT=CONVERR
INEXACT         <the value has more decimal places than the field holds> /IDENT=CONVERR
NOT_A_NUMBER    <the value is not a number> /IDENT=CONVERR
NOT_A_DATE      <the value is not a date> /IDENT=CONVERR
BAD_CHARACTER   <the field cannot hold the character !AS> /FAO=1 /IDENT=CONVERR
CORRUPT         <the field does not hold a valid value of its type> /IDENT=CONVERR
BAD_TYPE        <a field of this type cannot be shown or entered> /IDENT=CONVERR
ILLDEVCHAR      <form !AS needs !AS, which this terminal lacks> /FAO=2
SCROLLING       <scrolling> /IDENT=NEEDS
WIDE_LINES      <132 columns> /IDENT=NEEDS
DISFORERR       <form !AS is too tall for this terminal's !UL lines of 132 columns> /FAO=2
MULTFORM        <more than one DISPLAY FORM or USE FORM was selected>
INVTXTLEN       <the text is too long for the message line's !UL columns> /FAO=1
NONPRICHA       <!AS holds a character that cannot be printed> /FAO=1
THE_MESSAGE     <the message> /IDENT=NONPRICHA
THE_BROADCAST   <the broadcast> /IDENT=NONPRICHA
THE_VALUE       <the value for field !AS> /FAO=1 /IDENT=NONPRICHA
INVKEYID        <a function key is 0 to 31, but not 17 or 19>
INVARG          <the records are not those that the request names>
REQNOTFOU       <there is no request !AS> /FAO=1
NO_REQUEST_BUT  <there is no request !AS; did you mean !AS?> /FAO=2 /IDENT=REQNOTFOU
TWO_REQUESTS    <more than one request is named !AS; give its path, as in FOLDER.!-!AS> -
                /FAO=1 /IDENT=REQNOTFOU

! The calls' own statuses, which the libraries give.
        .SEVERITY       INFORMATIONAL
NOIO            <there is no call in progress to cancel>
NOOUTFILE       <no file was named for the copy of the screen>
TRAOFF          <the trace is already off>
TRAON           <the trace is already on>
        .SEVERITY       FATAL
BADFLAGS        <a flag must be 0 or 1>
BUGCHECK        <there is a fault in Goldkey>
CANINPROG       <a cancelled call has not yet ended>
COPYOUTERR      <cannot write the copy of the screen>
ERROPNDEV       <cannot open the terminal>
ERROPNRLB       <cannot open the request library>
ERROPNTRA       <cannot open the trace file>
HANGUP          <the terminal has gone>
INSVIRMEM       <too many request libraries are open>
INVCHN          <there is no such channel>
INVDSC          <a string's descriptor is not valid>
INVRLBID        <there is no such request library>
RLBINUSE        <a request from the library is in progress>
RLBOBS          <the request library must be built again>
SYNASTLVL       <a completion routine cannot wait for a call>
REQMAJVERMIS    <a request was built for another major version>
REQMINVERMIS    <a request was built for another minor version>
        .END
