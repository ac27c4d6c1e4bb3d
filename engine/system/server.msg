! What befalls ACMS's servers and transactions. A task finds a failure in ACMS$L_STATUS.
! Values are promised, so a new message goes at the end.

        .TITLE          SERVER_MSG Servers and transactions
        .FACILITY       SERVER,2033 /SYSTEM /PREFIX=SERVER$_

        .SEVERITY       INFORMATIONAL
STARTED         <server !AS started process !UL> /FAO=2
STOPPED         <server !AS stopped process !UL> /FAO=2
COMMITTED       <recovery committed !AS in server !AS> /FAO=2
ROLLEDBACK      <recovery rolled back !AS in server !AS> /FAO=2

        .SEVERITY       WARNING
NOACCOUNT       <server !AS runs under Goldkey's own account, not !AS: !AS> /FAO=3
NODIRECTORY     <server !AS runs in the application's folder, since !AS is not a folder here> /FAO=2
INDOUBT         <server !AS may have transactions in doubt; Goldkey will try again> /FAO=1

        .SEVERITY       ERROR
NOIMAGE         <server !AS cannot be run: !AS> /FAO=2
NOSTART         <server !AS could not start a process> /FAO=1
NOPROC          <server !AS has no procedure !AS> /FAO=2
INITFAIL        <server !AS could not start, since its initialization procedure !AS failed> /FAO=2
DIED            <server !AS lost process !UL (!AS)> /FAO=3
HUNG            <server !AS killed process !UL, which had not answered in !UL seconds> /FAO=3
PROTOCOL        <server !AS broke the protocol: !AS> /FAO=2
FAILED          <server !AS: !AS> /FAO=2
BADSTATUS       <server !AS returned !AS, which is not a status> /FAO=2
WORKSPACE       <a workspace of procedure !AS cannot be passed: !AS> /FAO=2
NOROOM          <server !AS is allowed no processes> /FAO=1
DEADLOCK        <every process of server !AS is held by a task that waits for this one> /FAO=1
STOPPING        <application !AS is stopping> /FAO=1
USERMIN         <server !AS runs under the user's name, so it cannot have minimum processes> /FAO=1
MINIMUMS        <the servers' minimums come to !UL processes, and the application's maximum is !UL> /FAO=2
NOTRANS         <server !AS cannot take part in a transaction or a recovery unit> /FAO=1
ABORTED         <the transaction was rolled back>
ONEWRITER       <the transaction was rolled back: server !AS cannot prepare, and server !AS has also written> /FAO=2
UNKNOWN         <it is not known whether the transaction committed>
LOGFAIL         <cannot use the decision log !AS: !AS> /FAO=2
COMMAND         <!AS failed> /FAO=1
EXITED          <it ended with !AS> /FAO=1
UNMAPPED        <there is no program for the image !AS> /FAO=1
NOTERMINAL      <!AS needs a terminal, and this step has none> /FAO=1
SELECTION       <the selection string has more than !UL parameters> /FAO=1
        .END
