from jvs.cli import main

main()
