# Runs at installation, for the files that are made and not copied. They are written straight to
# their places, so that `sudo cmake --install` leaves none of root's in the build folder.
set(here "${CMAKE_CURRENT_LIST_DIR}")
get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}/" ABSOLUTE)

# Each folder may be absolute, or relative to the prefix.
foreach(folder BINDIR DATADIR DOCDIR MANDIR)
  get_filename_component(${folder} "${CMAKE_INSTALL_${folder}}" ABSOLUTE BASE_DIR "${prefix}")
endforeach()

function(run)
  execute_process(${ARGN} RESULTS_VARIABLE results)
  if(NOT results MATCHES "^0(;0)*$")
    list(JOIN ARGN " " command)
    message(FATAL_ERROR "Failed (${results}): ${command}")
  endif()
endfunction()

# CMake would follow a strict umask, and the service could then not read its own files.
function(make_folder path)
  run(COMMAND sh -c "umask 022 && mkdir -p \"$0\"" "$ENV{DESTDIR}${path}")
endfunction()

# Sets `target` to where `path` is to be written: an empty file that all may read, whatever the umask.
macro(begin_file path)
  get_filename_component(folder "${path}" DIRECTORY)
  set(target "$ENV{DESTDIR}${path}")
  message(STATUS "Installing: ${target}")
  make_folder("${folder}")
  file(WRITE "${target}" "")
  run(COMMAND chmod 644 "${target}")
  list(APPEND CMAKE_INSTALL_MANIFEST_FILES "${path}")
endmacro()

foreach(folder "${BINDIR}" "${DATADIR}/batterytop" "${DATADIR}/bash-completion/completions")
  make_folder("${folder}")
endforeach()

# The program looks in /etc alone, but an installation under a private prefix must stay inside it.
set(config_folder "${prefix}/etc/batterytop")
if(prefix MATCHES "^/(usr|usr/local)?$")
  set(config_folder /etc/batterytop)
endif()
set(config "$ENV{DESTDIR}${config_folder}/sites.ini")
if(EXISTS "${config}" OR IS_SYMLINK "${config}")
  message(STATUS "Keeping: ${config}")
else()
  make_folder("${config_folder}")
  file(INSTALL "${root}/sites.ini" DESTINATION "${config_folder}")
  # People uninstall by the manifest, and by then the file is theirs.
  list(POP_BACK CMAKE_INSTALL_MANIFEST_FILES)
endif()

file(READ "${here}/batterytop.service" unit)
string(CONFIGURE "${unit}" unit @ONLY)
begin_file("${prefix}/lib/systemd/system/batterytop.service")
file(WRITE "${target}" "${unit}")

if(program)
  set(print_help ${program} --help)
else()
  message(WARNING "With no CMAKE_CROSSCOMPILING_EMULATOR, batterytop(1) only points to --help.")
  set(print_help true)
endif()
string(TIMESTAMP today "%Y-%m-%d" UTC)
file(GLOB pages RELATIVE "${root}/docs/man" "${root}/docs/man/*.md")
foreach(page ${pages})
  string(REGEX MATCH "^(.*)\\.([1-9])\\.md$" page "${page}")
  set(name ${CMAKE_MATCH_1})
  set(section ${CMAKE_MATCH_2})
  begin_file("${MANDIR}/man${section}/${name}.${section}.gz")
  run(COMMAND ${print_help}
      COMMAND awk -f "${here}/man.awk" -v name=${name} -v section=${section} -v date=${today}
                  -v version=${PROJECT_VERSION} -v "docs=${DOCDIR}/docs" part=help - part=page ${page}
      COMMAND gzip -9n
      WORKING_DIRECTORY "${root}/docs/man" OUTPUT_FILE "${target}")
endforeach()

# Debian's policy asks every package for one.
string(TIMESTAMP now "%a, %d %b %Y %H:%M:%S +0000" UTC)
begin_file("${DOCDIR}/changelog.gz")
run(COMMAND printf "batterytop (%s) unstable\\073 urgency=medium\\n\\n  * %s\\n\\n -- %s  %s\\n"
            ${PROJECT_VERSION} "Built from source. The repository's log has the changes."
            "${BATTERYTOP_MAINTAINER}" "${now}"
    COMMAND gzip -9n OUTPUT_FILE "${target}")
