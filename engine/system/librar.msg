        .TITLE          LIBRAR The LIBRARY command
        .FACILITY       LIBRAR,134 /SYSTEM

        .SEVERITY       SUCCESS
INSERTED        <MODULE !AS INSERTED IN !AS> /FAO_COUNT=2
REPLACED        <MODULE !AS REPLACED IN !AS> /FAO_COUNT=2
DELETED         <MODULE !AS DELETED FROM !AS> /FAO_COUNT=2
EXTRACTED       <MODULE !AS EXTRACTED TO !AS> /FAO_COUNT=2
REMOVED         <SYMBOL !AS REMOVED FROM !AS> /FAO_COUNT=2

        .SEVERITY       INFORMATIONAL
NEWLIB          <the new library is !AS> /FAO_COUNT=1

        .SEVERITY       WARNING
DUPMODULE       <module !AS from !AS is already in !AS> /FAO_COUNT=3
DUPGLOBAL       <symbol !AS of module !AS is already defined by module !AS> /FAO_COUNT=3
NOMTCHFOU       <nothing in !AS matches !AS> /FAO_COUNT=2

        .SEVERITY       ERROR
OPENIN          <cannot read !AS: !AS> /FAO_COUNT=2
OPENOUT         <cannot write !AS: !AS> /FAO_COUNT=2
BADSOURCE       <!AS has errors, so nothing was written> /FAO_COUNT=1
KEYNAMLNG       <!AS is longer than the key size of !UL!/Raise KEYSIZE, up to 128, with /CREATE or /COMPRESS.> /FAO_COUNT=2
BADKEY          <a name in !AS is empty or holds a control character> /FAO_COUNT=1
BADVALUE        <!AS must be from !UL to !UL> /FAO_COUNT=3
WRONGKIND       <!AS does not apply to !AS> /FAO_COUNT=2
NOINPUT         <name the files to put in the library>
NOMODNAME       <text from SYS$INPUT needs a name; add /MODULE=name after it>
ONEMODULE       <!AS matches several files, but /MODULE gives one name> /FAO_COUNT=1
NEEDSQUAL       <!AS needs !AS> /FAO_COUNT=2
EXISTS          <!AS already exists; name it with /OUTPUT to replace it> /FAO_COUNT=1
NOTLIB          <!AS is not a library, and will not be replaced by one> /FAO_COUNT=1
ISLIB           <!AS is a library, and will not be replaced by anything else> /FAO_COUNT=1
TOOLARGE        <the input comes to more than !UL MiB> /FAO_COUNT=1
ISSOURCE        <!AS is a source, and will not be replaced by a listing or compiled code> /FAO_COUNT=1
        .END
