! What Goldkey says to someone who is bridged to a host. Only the text is shown.
! Values are promised, so a new message goes at the end.

        .TITLE          BRIDGE_MSG Hosts
        .FACILITY       BRIDGE,2039 /SYSTEM /PREFIX=BRIDGE$_

        .SEVERITY       INFORMATIONAL
HOSTS           <Hosts>
PICK            <Type a number or a name, or use the arrows. Return connects; Ctrl-C leaves.>
GREETING        <This is !AS. Press !AS to leave, or for Goldkey's other commands.> /FAO=2
MENU            <L leave, B break, T take over, W watch, K send a key by name, ? more>
MOREMENU        <U users, R repaint, M last messages, H hard copy; !AS again sends it> /FAO=1
KEYNAME         <Key, such as F10, DO, KP5 or CTRL-S: !AS> /FAO=1
PRESENT         <Here (* is typing): !AS> /FAO=1
YOURS           <You have the keyboard.>
WATCHED         <!AS is watching.> /FAO=1
BACK            <!AS is back.> /FAO=1
ENDED           <!AS has ended the connection.> /FAO=1

        .SEVERITY       WARNING
TAKEN           <You are watching; !AS has the keyboard. Press !AS T to take it.> /FAO=2
FREE            <You are watching; nobody has the keyboard. Press !AS T to take it.> /FAO=1
WATCHONLY       <You may only watch here. Press !AS L to leave.> /FAO=1
LOST            <!AS is not connected, and is being dialled again. Press !AS L to leave.> /FAO=2
STALLED         <!AS is taking no input, so your keys are being dropped.> /FAO=1
NOSUCHKEY       <The host's !AS has no !AS key, or its keyboard is locked.> /FAO=2
NOTAKEY         <!AS is not the name of a key.> /FAO=1
NOBREAK         <The line to !AS cannot send a break.> /FAO=1

        .SEVERITY       ERROR
NOHOSTS         <There is no host that you may use.>
NOTALLOWED      <There is no host !AS that you may use.> /FAO=1
UNREACHABLE     <!AS cannot be reached: !AS> /FAO=2
        .END
