echo "+$(wc -c)" | tr + " "
