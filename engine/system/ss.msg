! The few statuses that belong to no facility, with the values that VMS gives them.

        .TITLE          SS General statuses
        .FACILITY       SYSTEM,0 /SYSTEM /SHARED /PREFIX=SS$_

        .BASE 0
NORMAL          <normal successful completion> /SUCCESS
        .BASE 5
ABORT           <abort> /FATAL
        .END
