echo "$2" >"$1.in"
echo "  $(wc -c <"$1.in")" >"$1.ans"
echo "hint: none" >"$1.yaml"
echo ignored
