! The statuses of FORM I/O. The identifiers are DEC's; the numbers and the words are Goldkey's.
! Values are promised, so a new message goes at the end.

        .TITLE          FORMS_MSG SEND, RECEIVE and TRANSCEIVE
        .FACILITY       FORMS,2021 /SYSTEM

NORMAL          <the exchange is complete> /SUCCESS
TIMEOUT         <no key was pressed in the time allowed> /ERROR
        .END
