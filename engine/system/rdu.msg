! RDU's messages, and what is wrong with a request or a library. The identifiers are DEC's where it
! has one; the numbers and the words are Goldkey's.
! After !/ comes the likely mend, which is shown under the source line.
! Values are promised, so a new message goes at the end.

        .TITLE          RDU_MSG Request Definition Utility
        .FACILITY       RDU,2041 /SYSTEM

! Reading a definition.
        .SEVERITY       ERROR
AFTER_END       <this follows END DEFINITION!/move it up, or start another definition with CREATE REQUEST name> -
                /IDENT=SYNTAXERR
NO_END          <missing END DEFINITION!/end the definition with END DEFINITION;> /IDENT=NOKEYPUNC
NO_BLOCK_END    <this has no !AS!/add !-!AS;> /IDENT=NOKEYPUNC /FAO=1
ILLWLDCRD       <wildcard in a file specification!/name one file>
MULTFILIS       <a second FILE IS is ignored!/remove it> /WARNING
ILLUNQNAM       <this is not a legal CDD name!/use up to 31 letters, digits, _ and $, from a letter to a letter or digit>
NAME_IN_USE     <the name !AS is already in use here!/add WITH NAME and another name> -
                /FAO=1 /IDENT=ILLUNQNAM
ILLPTHNAM       <!AS is not a legal CDD name!/use up to 31 letters, digits, _ and $, from a letter to a letter or digit> -
                /FAO=1
NUMBER_FOR_PATH <this is not a legal CDD name!/use up to 31 letters, digits, _ and $, from a letter to a letter or digit> -
                /IDENT=ILLPTHNAM
FNDSYNTER       <!AS IS cannot be conditional!/move it to the top of the request> /FAO=1
ILLEDNO         <a light is out of range!/use a whole number from !SL to !SL> /FAO=2
TOOMNYBEL       <the number of bells is out of range!/use a whole number from !SL to !SL> /FAO=2
NOBELLNUM       <NO RING BELL takes no number!/remove it>
ILLOFFSET       <the offset is out of range!/use a whole number from !SL to !SL> /FAO=2
ILLPERCENT      <!AS cannot stand for a field here!/name a field, or use %ALL alone> /FAO=1
NORLBEXT        <no requests are specified for this library!/add REQUEST IS name;>

! Forms.
TOOMANACT       <a form is already active at this level!/keep one DISPLAY FORM or USE FORM>
ACTFRMILL       <!AS is not in the FORM IS list!/add FORM IS !-!AS;> /FAO=1
INVFRMOFF       <the form would take lines !UL to !UL!/use an offset of at most !UL> /FAO=3
NOACTFRM        <no form is active here!/add DISPLAY FORM or USE FORM, here or further out>
FRMNOFLDS       <form !AS has no fields!/add fields to it, or remove this> /FAO=1
HLPFRMNOT       <help form !AS is missing or ambiguous, and will not be available!/add its file, or remove HELP_FORM> -
                /FAO=1 /WARNING
ILLMSGLIN       <there is already a message line at this level!/keep one MESSAGE LINE IS>

! Fields and subscripts.
NOSUCHFLD       <form !AS has no field !AS!/check the name against the form> /FAO=2
NO_RECORD_FIELD <no record of this request has a field !AS!/check the name, and RECORD IS> -
                /FAO=1 /IDENT=NOSUCHFLD
FIELD_ELSEWHERE <no record of this request has a field !AS!/did you mean !AS?> -
                /FAO=2 /IDENT=NOSUCHFLD
AMBFLDSPC       <!AS could be !AS or !AS!/put a group's or the record's name before it> /FAO=3
CHNGBND         <!AS's bounds change from !SL:!SQ to 1:!UL!/count its elements from 1> -
                /FAO=4 /WARNING
ILLSUBVAL       <the subscript is out of range!/use a whole number from !SL to !SL> /FAO=2
BAD_SHIFT       <the offset is out of range!/use a whole number from !SL to !SL> -
                /FAO=2 /IDENT=ILLSUBVAL
REFMAXDIM       <more than 255 subscripts!/use fewer>
REFLOWLRG       <!UL is larger than !UL!/put the low limit first> /FAO=2
REFFEWSS        <!AS has !UL dimensions, not !UL!/give one subscript for each dimension> /FAO=3
REFMANSS        <!AS has !UL dimensions, not !UL!/give one subscript for each dimension> /FAO=3
REFSSOUT        <subscripts !SL to !SL are outside !AS's, 1 to !UL!/keep within the array> /FAO=4

! Control fields.
CTLNOTTEX       <!AS is !AS, not text!/use a TEXT field> /FAO=2
INVCONFLD       <this is longer than !AS, so it can never match!/shorten it> /FAO=1
DEPNAMACT       <!AS is already active!/use the other name> /FAO=1
ACTDEPRNG       <too many active dependent ranges!/use two at most>
DEPREFINV       <!AS is not active here!/use it inside CONTROL FIELD IS array[low TO high]> /FAO=1
NAMNOTACT       <!AS is not active here!/use it inside CONTROL FIELD IS array[low TO high]> /FAO=1
NOTINCTL        <only a control field can give a dependent name its range!/remove the name and the =>

! Program keys.
ILLPRKNAM       <illegal name for a program key!/write GOLD or KEYPAD, and then the key in quotes>
ILLKBDKEY       <this is not a legal keyboard key!/use printable ASCII>
ILLKPDKEY       <this is not a legal keypad key!/use 0 to 9, comma, period or hyphen>
ILLKEYLEN       <a program key is one character long!/give one character>
PRKNOACTS       <the program key has no actions!/add OUTPUT, MESSAGE LINE IS or RETURN>
MULPRKOUT       <a program key can have one OUTPUT or MESSAGE LINE IS!/remove this, or move it out of the key>
MULPRKINP       <a program key can have one RETURN!/remove this, or move it out of the key>
KEY_NOT_STRING  <a program key can only output, show or return a quoted string!/remove this, or move it out of the key> -
                /IDENT=FNDSYNTER
KEY_SHOWS_FORM  <a program key cannot display a form!/move this out of the key> /IDENT=FNDSYNTER
KPMNOTSET       <this key works only if an earlier request left the keypad in application mode!/add KEYPAD MODE IS APPLICATION;> -
                /WARNING

! Mappings.
FRMNOINP        <form field !AS is display only!/remove the mapping or DISPLAY_ONLY> /FAO=1
DSTMORDIM       <!AS has !AS but !AS has !AS!/give both sides ranges of one size> /FAO=4
DSTMORENT       <!AS has !AS but !AS has !AS!/give both sides ranges of one size> /FAO=4
SRCMORDIM       <!AS has !AS but !AS has !AS!/give both sides ranges of one size> /FAO=4
SRCMORENT       <!AS has !AS but !AS has !AS!/give both sides ranges of one size> /FAO=4
MESSAGE_ARRAY   <a message is one element!/add a subscript> /IDENT=SRCMORDIM
TOOMANMAP       <the request could move more than !UL elements in one call!/map a part of the array at a time> -
                /FAO=1
NOMAPCRE        <%ALL created no mappings!/give form and record fields the same names and compatible types>

! Data types.
ILLDSTDAT       <the form field is !AS and the record field is !AS!/change the picture or the data type> -
                /FAO=2
BAD_DESTINATION <TDMS does not support !AS!/use another data type> /FAO=1 /IDENT=ILLDSTDAT
ILLSRCDAT       <TDMS does not support !AS!/use another data type> /FAO=1
MESSAGE_TYPE    <!AS is !AS, not text!/use a TEXT field> /FAO=2 /IDENT=ILLSRCDAT
BITFLDUNS       <TDMS does not support !AS!/use another data type> /FAO=1
DSTLENGEQ       <the record field's length is !SL, and must be at least !SL!/lengthen it, or shorten the form field> -
                /FAO=2
MAY_NOT_FIT     <the form field's length is !SL, and a value may need !SL!/lengthen it, or keep values small> -
                /FAO=2 /IDENT=DSTLENGEQ /WARNING
SRCLLENLEQ      <the form field's length is !SL, and must be at most !SL!/shorten it, or use a larger type> -
                /FAO=2
ILLDSTLEN       <a float needs a form field of at least 8!/lengthen it>
CNDNEGSRC       <the record field cannot be negative!/make it signed>
MAY_BE_NEGATIVE <a negative value would be a run-time error!/use an N picture, or an unsigned type> -
                /IDENT=CNDNEGSRC /WARNING
CONDOVFLW       <the record field is too small!/use a larger type>
MAY_OVERFLOW    <a value may not fit the form field!/use a larger SIZE> /IDENT=CONDOVFLW /WARNING
ROUNDED         <the form field has fewer decimal places, so values are rounded!/give both one scale> -
                /IDENT=CONDOVFLW /WARNING
CONDCONVN       <a group is moved as text!/map its fields one by one> /WARNING
MAY_NOT_SUIT    <text may not suit a numeric picture!/keep it to digits> /IDENT=POSINVDAT /WARNING

! Quoted strings.
POSINVDAT       <the string does not suit the picture of form field !AS!/change one of them> /FAO=1
NOT_NUMERIC     <the string is not a number, for numeric form field !AS!/change one of them> -
                /FAO=1 /IDENT=INVNBDS
STRING_CUT      <the string is cut to fit form field !AS!/change one of them> -
                /FAO=1 /IDENT=OUTSTRTRU /WARNING
LONG_MESSAGE    <the message is longer than the line's !UL columns!/shorten it> -
                /FAO=1 /IDENT=OUTSTRTRU
OUTSTRTRU       <the string cannot be stored in !AS: !AS!/change the string or the field> /FAO=2
INVCVT          <the string cannot be stored in !AS: !AS!/change the string or the field> /FAO=2
INVNBDS         <the string cannot be stored in !AS: !AS!/change the string or the field> /FAO=2
INTOVF          <the string cannot be stored in !AS: !AS!/change the string or the field> /FAO=2
DECOVF          <the string cannot be stored in !AS: !AS!/change the string or the field> /FAO=2
FLTOVF          <the string cannot be stored in !AS: !AS!/change the string or the field> /FAO=2
FLTUND          <the string cannot be stored in !AS: !AS!/change the string or the field> /FAO=2

! Phrases, which are shown inside the messages above.
        .SEVERITY       INFORMATIONAL
PASSED_OVER     <%ALL passes over a field: !AS> /FAO=1 /IDENT=PHRASES
FROM_TO         <from !AS to !AS: !AS> /FAO=3 /IDENT=PHRASES
ONE_ELEMENT     <one element> /IDENT=PHRASES
ELEMENTS        <!AS elements> /FAO=1 /IDENT=PHRASES

! What a command did, or did not.
REQCREATE       <request !AS created> /SUCCESS /FAO=1
NOREQCRE        <request !AS not created> /ERROR /FAO=1
REQREPLAC       <request !AS replaced> /SUCCESS /FAO=1
NOREQREP        <request !AS not replaced> /ERROR /FAO=1
REQMODIFY       <request !AS modified> /SUCCESS /FAO=1
NOREQMOD        <request !AS not modified> /ERROR /FAO=1
REQDELETE       <request !AS deleted> /SUCCESS /FAO=1
NOREQDEL        <request !AS not deleted> /ERROR /FAO=1
REQCOPIED       <request !AS copied to !AS> /SUCCESS /FAO=2
NOREQCOP        <request !AS not copied> /ERROR /FAO=1
REQVALID        <request !AS is valid> /SUCCESS /FAO=1
NOREQVAL        <request !AS is not valid> /ERROR /FAO=1
RLBCREATE       <library !AS created> /SUCCESS /FAO=1
NORLBCRE        <library !AS not created> /ERROR /FAO=1
RLBREPLAC       <library !AS replaced> /SUCCESS /FAO=1
NORLBREP        <library !AS not replaced> /ERROR /FAO=1
RLBMODIFY       <library !AS modified> /SUCCESS /FAO=1
NORLBMOD        <library !AS not modified> /ERROR /FAO=1
RLBDELETE       <library !AS deleted> /SUCCESS /FAO=1
NORLBDEL        <library !AS not deleted> /ERROR /FAO=1
RLBCOPIED       <library !AS copied to !AS> /SUCCESS /FAO=2
NORLBCOP        <library !AS not copied> /ERROR /FAO=1
RLBVALID        <library !AS is valid> /SUCCESS /FAO=1
NORLBVAL        <library !AS is not valid> /ERROR /FAO=1
RLBBUILT        <library !AS built as !AS> /SUCCESS /FAO=2
NORLBBLD        <library !AS not built> /ERROR /FAO=1
ERRDPAR         <error during instruction processing> /ERROR
NODEFRLB        <no default .RLB file is defined for the library> /ERROR
ERRRLBFIL       <error on the library file> /ERROR
USES            <request !AS uses !AS !AS> /INFORMATIONAL /FAO=3
ALLMAP          <!AS %ALL maps !AS> /INFORMATIONAL /FAO=2
FAILED          <one of the commands failed> /ERROR

! The rest are FDU's too, and are shown under its name there.
ERRFNDNOD       <there is no !AS !AS> /ERROR /FAO=2
LIKELY          <did you mean !AS?> /ERROR /FAO=1 /IDENT=ERRFNDNOD
EXISTS          <!AS !AS already exists, in !AS> /ERROR /FAO=3
NOT_ONE         <the text is not one whole !AS> /ERROR /FAO=1 /IDENT=NOTONE
NOTINFILE       <!AS holds no !AS !AS> /ERROR /FAO=3
INCLUDED        <a definition in !AS starts or ends in an included file> /ERROR /FAO=1
CHANGED         <!AS has been changed meanwhile, or cannot be read> /ERROR /FAO=1
KEPT            <!AS is kept, since its file is the command file !AS> /INFORMATIONAL /FAO=2
SETASIDE        <reading !AS, which DELETE set aside> /INFORMATIONAL /FAO=1
NOSTORE         </STORE needs SET VALIDATE> /ERROR
NOACL           <file permissions rule, not access control lists> /INFORMATIONAL
PASSWORD        <file permissions rule, not passwords> /INFORMATIONAL
AUDITCUT        <the audit text is cut to !UL lines> /WARNING /FAO=1
NOAUDIT         <no audit text was stored: !AS> /WARNING /FAO=1
OPENIN          <cannot read !AS: !AS> /ERROR /FAO=2
OPENOUT         <cannot write !AS: !AS> /ERROR /FAO=2
NOTOVER         <!AS is a file of another kind, and is not written over> /ERROR /FAO=1
NODIR           <the directory of !AS is not here, so the file is !AS> /INFORMATIONAL /FAO=2
NOPRINT         <nothing was printed: !AS> /WARNING /FAO=1
NO_PRINTER      <nothing was printed: this site gives you no printer> /WARNING /IDENT=NOPRINT
NOEDITOR        <cannot edit: !AS> /ERROR /FAO=1
NOTEDITED       <nothing was saved in the editor, so nothing is run> /WARNING
NOTHING         <there is no command to save> /ERROR
SAVETOFIL       <previous command saved to file !AS> /INFORMATIONAL /FAO=1
LOGGING         <already logging to file !AS> /WARNING /FAO=1
LOGFULL         <the log !AS has reached !UL MiB, and is closed> /WARNING /FAO=2
CTRLCABORT      <operation terminated with Control C> /ERROR
TOOLONG         <the text is longer than the limit of !UL MiB> /ERROR /FAO=1
TOO_MANY_FILES  <command files nest over !UL deep, or come to over !UL MiB> -
                /ERROR /FAO=2 /IDENT=STKOVF
ATLINE          <at line !UL of !AS> /INFORMATIONAL /FAO=2
DCLSKIP         <this line of DCL is passed over: $ !AS> /WARNING /FAO=1
DCLFLOW         <!AS is not supported, so the command file stops> /ERROR /FAO=1
NOLABEL         <the label !AS does not follow its GOTO> /ERROR /FAO=1
ASK_DELETE      <Delete !AS !AS (y or n)?> /INFORMATIONAL /FAO=2 /IDENT=PHRASES
ASK_RETRY       <Do you want to re-try the MODIFY (y or n)?> /INFORMATIONAL /IDENT=PHRASES
SHOW_DEFAULT    <current CDD default path is '!AS'> /INFORMATIONAL /FAO=1 /IDENT=PHRASES
SHOW_LOG        <logging to file !AS> /INFORMATIONAL /FAO=1 /IDENT=PHRASES
SHOW_NO_LOG     <not logging to file !ASLOG> /INFORMATIONAL /FAO=1 /IDENT=PHRASES
SHOW_VERSION    <Goldkey !AS V!AS> /INFORMATIONAL /FAO=2 /IDENT=PHRASES

! More faults in a definition.
KEYMAYNOT       <this key may not execute as expected!/add KEYPAD MODE IS APPLICATION;> /WARNING
ILLDESCCHR      <a description cannot hold a control character!/remove it> /ERROR
ILLSLSHCHR      <a slash has no meaning in an instruction!/remove it; a description stands between /* and */> -
                /ERROR
PSWDTLONG       <a password is at most 64 characters long!/remove it> /ERROR
ILLPASSCHR      <a password cannot hold this character!/remove the password> /ERROR
        .END
