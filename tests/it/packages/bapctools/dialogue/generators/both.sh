echo "$1"
echo secret >testcase.ans
