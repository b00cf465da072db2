# The programs, each with its man page and its shell completion.

function(install_man_page page component)
  string(REGEX MATCH "[0-9]$" section ${page})
  string(TIMESTAMP date %Y-%m-%d UTC)
  configure_file(man/${page}.in ${page} @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${page}
    DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section} COMPONENT ${component})
endfunction()

function(install_program target component)
  get_target_property(program ${target} OUTPUT_NAME)
  add_dependencies(bmpsan_installed ${target})
  install(TARGETS ${target} COMPONENT ${component})
  install_man_page(${program}.1 ${component})

  set(shells bash fish zsh)
  set(paths bash-completion/completions/${program}
            fish/vendor_completions.d/${program}.fish
            zsh/site-functions/_${program})
  foreach(shell path IN ZIP_LISTS shells paths)
    cmake_path(GET path PARENT_PATH folder)
    configure_file(completion/${shell}.in ${path} @ONLY)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${path}
      DESTINATION ${CMAKE_INSTALL_DATADIR}/${folder} COMPONENT ${component})
  endforeach()
endfunction()

if(TARGET bmpsan_cli)
  install_program(bmpsan_cli program)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/schema/
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bmpsan COMPONENT program)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC COMPONENT program)
endif()
