# Run by CPack on the staged files, for where Debian differs from other systems.

file(GLOB pages ${CPACK_TEMPORARY_DIRECTORY}/*/usr/share/man/man*/*)
if(pages)
  execute_process(COMMAND gzip -9n ${pages} COMMAND_ERROR_IS_FATAL ANY)
endif()

# Debian's zsh looks in site-functions only under /usr/local.
file(GLOB folders ${CPACK_TEMPORARY_DIRECTORY}/*/usr/share/zsh)
foreach(zsh IN LISTS folders)
  file(RENAME ${zsh}/site-functions ${zsh}/vendor-completions)
endforeach()
