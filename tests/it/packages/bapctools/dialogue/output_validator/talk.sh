# Sends the input, and wants it back.
cat "$1"
read -r word
[ "$word" = "$(cat "$1")" ] && exit 42
exit 43
