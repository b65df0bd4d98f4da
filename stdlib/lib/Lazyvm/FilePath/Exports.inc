-- What System.FilePath.Posix and System.FilePath.Windows export.
  ( FilePath, (-<.>), (<.>), (</>), addExtension, addTrailingPathSeparator, combine, dropDrive, dropExtension
  , dropExtensions, dropFileName, dropTrailingPathSeparator, equalFilePath, extSeparator, getSearchPath, hasDrive
  , hasExtension, hasTrailingPathSeparator, isAbsolute, isDrive, isExtSeparator, isExtensionOf, isPathSeparator, isRelative
  , isSearchPathSeparator, isValid, joinDrive, joinPath, makeRelative, makeValid, normalise, pathSeparator, pathSeparators
  , replaceBaseName, replaceDirectory, replaceExtension, replaceExtensions, replaceFileName, searchPathSeparator
  , splitDirectories, splitDrive, splitExtension, splitExtensions, splitFileName, splitPath, splitSearchPath
  , stripExtension, takeBaseName, takeDirectory, takeDrive, takeExtension, takeExtensions, takeFileName
  ) where
