# As much of probe.py as these tests need. They start many servers, and this one starts at once.
name=$GOLDKEY_SERVER
mkdir -p "$name-prepared"
read -r _
echo '{"call":"serve","transactions":true}'
while read -r line; do
    work=${line#*'"work":"'} && work=${work%%'"'*}
    branch=${line#*'"transaction":"'} && branch=$name-prepared/${branch%%'"'*}
    more='' fault=''
    case $work in
    procedure) work=step ;;
    prepare) : >"$branch" && more=',"vote":"prepared"' ;;
    recover)
        for file in "$name-prepared"/*; do
            [ -e "$file" ] && more="$more,\"${file#*/}\""
        done
        more=",\"transactions\":[${more#,}]"
        ;;
    esac
    echo "$name $work" >>events
    [ -e "$name.$work" ] && fault=$(cat "$name.$work") && rm "$name.$work"
    case $fault in
    'kill gateway') kill -KILL $PPID && exit ;;
    wait) until [ -e go ] || [ ! -e events ]; do sleep 0.1; done ;;
    esac
    case $work in commit | abort) rm -f "$branch" ;; esac
    echo "{\"call\":\"return\"$more}"
done
