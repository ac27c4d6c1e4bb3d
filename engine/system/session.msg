! What Goldkey says about sessions that wait, are taken up, or outlive a restart. Only the text is
! shown. Values are promised, so a new message goes at the end.

        .TITLE          SESSION_MSG Sessions
        .FACILITY       SESSION,2036 /SYSTEM /PREFIX=SESSION$_

        .SEVERITY       INFORMATIONAL
OFFERED         <You left a session open.>
OFFERED_SEVERAL <You left these sessions open.>
DROPPED         <session !AS; line dropped at !AS> /FAO=2
SILENT          <session !AS; its terminal does not answer> /FAO=1
RESTARTED       <left at !AS, before a restart> /FAO=1
HOW             <Return takes it up. N starts a new session. E ends the old one.>
HOW_SEVERAL     <Return takes up the first, or type a number. N starts a new one. E 2 ends 2.>
CHOICE          <Take up a session [1]: >
RESTORED        <Taken up as it was last saved. Check the last thing that you typed.>
WASSHOWN        <This is the screen as you left it. Press Return for the menu.>
SAVING          <The gateway is stopping. Your place is kept: sign in again to take it up.>
SAVED           <The gateway has stopped. Sign in again when it is back, to take up your session.>
GOON            <Press Return to go on.>
MOVED           <This session has been taken up on another terminal.>

        .SEVERITY       WARNING
NOTACHOICE      <That is not one of the choices.>
GONE            <That session is no longer there.>
RETYPE          <Hidden fields must be typed again.>
STOPPING        <The gateway stops in !UL second!%S. Finish now: this screen will not be kept.> /FAO=1
CHANGED         <!AS has been changed since, so it cannot be carried on. Select it again.> /FAO=1
MENUCHANGED     <The menus or your USER workspaces have been changed since you were here.>
INDOUBT         <The gateway stopped during a step of !AS, which may or may not have taken effect. Check before you enter this again.> /FAO=1
ROLLEDBACK      <!AS held a transaction or a server, which cannot be saved. What it had not committed was rolled back.> /FAO=1
CANCELLED       <!AS was cancelled when the gateway stopped. What it had not committed was rolled back.> /FAO=1
OUTSIDE         <!AS ran outside the gateway, as a program or on a host, so it has ended. Its screen was not kept.> /FAO=1
LETGO           <Your task held a transaction or a server, and could not wait so long. It was cancelled, and what it had not committed was rolled back.>
UNREADABLE      <Your session was saved by a later Goldkey, or is damaged, and cannot be taken up.>
WITHDRAWN       <The menus have just been changed, and that is no longer here. Select again.>
NEWLAYOUT       <Your USER workspace !AS has a new layout, and starts afresh.> /FAO=1
NODATABASE      <The gateways' database cannot be reached. Try again later.>
STEPWAITS       <The gateways' database is away. Your work goes on as soon as it is back.>
NOTSAVED        <Saved sessions cannot be reached just now. This one may not be kept.>
BADWORKSPACE    <GROUP workspace !AS was stored by a later Goldkey, or is damaged.> /FAO=1

        .SEVERITY       INFORMATIONAL
ELSEWHERE       <on another gateway, saved at !AS> /FAO=1
MENUONLY        <saved at !AS; leads only to the menu> /FAO=1
        .END
