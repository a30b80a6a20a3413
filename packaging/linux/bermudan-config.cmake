# Defines bermudan::bermudan, the shared library, and bermudan::static.
if(TARGET bermudan::bermudan)
  return()
endif()

get_filename_component(_bermudan_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

add_library(bermudan::bermudan SHARED IMPORTED)
set_target_properties(bermudan::bermudan PROPERTIES
  IMPORTED_LOCATION "${_bermudan_prefix}/lib/libbermudan.so.@VERSION@"
  IMPORTED_SONAME "@SONAME@"
  INTERFACE_INCLUDE_DIRECTORIES "${_bermudan_prefix}/include")

add_library(bermudan::static STATIC IMPORTED)
set_target_properties(bermudan::static PROPERTIES
  IMPORTED_LOCATION "${_bermudan_prefix}/lib/libbermudan.a"
  INTERFACE_INCLUDE_DIRECTORIES "${_bermudan_prefix}/include"
  INTERFACE_LINK_LIBRARIES "pthread;dl;m")

unset(_bermudan_prefix)
