# The programs and the ICAP module, with their man pages and shell completion.

# install_man_page(TARGET PAGE COMPONENT): PAGE.in lies with the sources of TARGET.
function(install_man_page target page component)
  get_target_property(folder ${target} SOURCE_DIR)
  string(REGEX MATCH "[0-9]$" section ${page})
  string(TIMESTAMP date %Y-%m-%d UTC)
  configure_file(${folder}/${page}.in ${page} @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${page}
    DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section} COMPONENT ${component})
endfunction()

function(install_program target component)
  get_target_property(program ${target} OUTPUT_NAME)
  add_dependencies(bmpsan_installed ${target})
  install(TARGETS ${target} COMPONENT ${component})
  install_man_page(${target} ${program}.1 ${component})

  set(shells bash fish zsh)
  set(paths bash-completion/completions/${program}
            fish/vendor_completions.d/${program}.fish
            zsh/site-functions/_${program})
  foreach(shell path IN ZIP_LISTS shells paths)
    cmake_path(GET path PARENT_PATH folder)
    configure_file(${PROJECT_SOURCE_DIR}/tools/common/completion/${shell}.in ${path} @ONLY)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${path}
      DESTINATION ${CMAKE_INSTALL_DATADIR}/${folder} COMPONENT ${component})
  endforeach()
endfunction()

if(TARGET bmpsan_cli)
  install_program(bmpsan_cli program)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/schema/
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bmpsan COMPONENT program)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC COMPONENT program
    PATTERN schema EXCLUDE)
  install(FILES ${PROJECT_SOURCE_DIR}/CHANGELOG.md ${PROJECT_SOURCE_DIR}/SECURITY.md
    TYPE DOC COMPONENT program)
endif()

if(TARGET bmpsan_server)
  install_program(bmpsan_server server)
  set(deploy ${PROJECT_SOURCE_DIR}/tools/server/deploy)
  install(FILES ${deploy}/bmpsan-server@.service
    DESTINATION lib/systemd/system COMPONENT server)
  install(FILES ${deploy}/nginx.conf
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bmpsan COMPONENT server)
endif()

if(TARGET bmpsan_icap)
  # Beside c-icap's own services, which Debian keeps by architecture.
  set(services ${CMAKE_INSTALL_LIBDIR})
  if(CMAKE_LIBRARY_ARCHITECTURE AND services STREQUAL "lib")
    string(APPEND services /${CMAKE_LIBRARY_ARCHITECTURE})
  endif()
  add_dependencies(bmpsan_installed bmpsan_icap)
  install(TARGETS bmpsan_icap LIBRARY DESTINATION ${services}/c_icap COMPONENT icap)
  install(FILES ${PROJECT_SOURCE_DIR}/tools/icap/squid.conf
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bmpsan COMPONENT icap)
  install_man_page(bmpsan_icap bmpsan-icap.5 icap)
endif()
