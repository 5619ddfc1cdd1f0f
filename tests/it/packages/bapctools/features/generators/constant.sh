echo "{{most}}"
