! The statuses of VMS's file system that tasks commonly test, with the values that VMS gives them.

        .TITLE          RMS_MSG Statuses of files and records
        .FACILITY       RMS,1 /SYSTEM
        .LITERAL        RMS$_NORMAL=65537, RMS$_SUC=65537

        .BASE 2
OK_DUP          <record stored, though its key is a duplicate> /SUCCESS
        .BASE 4
OK_RLK          <record read, though it is locked> /SUCCESS
        .BASE 5
OK_RRL          <record read, regardless of its lock> /SUCCESS
        .BASE 7
OK_ALK          <record was already locked> /SUCCESS
        .BASE 52
RNL             <record not locked> /WARNING
        .BASE 53
RTB             <record too large for its buffer> /WARNING
        .BASE 76
DEL             <record has been deleted> /ERROR
        .BASE 79
EOF             <end of file> /ERROR
        .BASE 80
FEX             <file already exists> /ERROR
        .BASE 81
FLK             <file locked by another user> /ERROR
        .BASE 82
FNF             <file not found> /ERROR
        .BASE 83
PRV             <no privilege for the file> /ERROR
        .BASE 84
REX             <record already exists> /ERROR
        .BASE 85
RLK             <record locked by another user> /ERROR
        .BASE 86
RNF             <record not found> /ERROR
        .BASE 89
NMF             <no more files> /ERROR
        .BASE 147
CHG             <key may not be changed> /FATAL
        .BASE 150
CUR             <no current record> /FATAL
        .BASE 157
DUP             <duplicate key> /FATAL
        .BASE 178
KEY             <invalid key> /FATAL
        .BASE 2057
DNF             <directory not found> /ERROR
        .BASE 2078
RER             <error reading the file> /FATAL
        .BASE 2082
WER             <error writing the file> /FATAL
        .END
