for word; do echo "[$word]"; done
