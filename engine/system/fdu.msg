! FDU's messages. Those that it shares with RDU are in rdu.msg.
! Values are promised, so a new message goes at the end.

        .TITLE          FDU_MSG Form Definition Utility
        .FACILITY       FDU,2043 /SYSTEM

! What a command did, or did not.
FRMCREATE       <form !AS created> /SUCCESS /FAO=1
NOFRMCRE        <form !AS not created> /ERROR /FAO=1
FRMREPLAC       <form !AS replaced> /SUCCESS /FAO=1
NOFRMREP        <form !AS not replaced> /ERROR /FAO=1
FRMMODIFY       <form !AS modified> /SUCCESS /FAO=1
NOFRMMOD        <form !AS not modified> /ERROR /FAO=1
FRMDELETE       <form !AS deleted> /SUCCESS /FAO=1
NOFRMDEL        <form !AS not deleted> /ERROR /FAO=1
FRMCOPIED       <form !AS copied to !AS> /SUCCESS /FAO=2
NOFRMCOP        <form !AS not copied> /ERROR /FAO=1

! Form files, and the editor.
NO_BFDHEAD      <!AS is a binary form, which Goldkey does not read!/on VMS, FMS/DESCRIPTION/FULL writes it as text: bring that .FLG file> -
                /ERROR /FAO=1
FLGUSED         <reading !AS in place of !AS> /INFORMATIONAL /FAO=2
NOFORM          </V1 needs /FORM_FILE> /ERROR
NO_CDD_REQD     <the form was not stored, as you chose> /ERROR
        .END
