# Fails unless its seed is a multiple of 8.
[ $(($1 % 8)) = 0 ] && echo "$1"
