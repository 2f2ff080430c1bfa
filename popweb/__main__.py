from popweb.cli import main

main()
