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
        .END
