-- The operations on packed paths, of type PATH with elements of type CHAR and the quasi-quoter QUOTER.
-- Each treats every element as a character, and calls the function for strings.

import Data.Bifunctor (bimap)
import Data.Function (on)
import Lazyvm.FilePath.Quote
import Lazyvm.FilePath.Units

infixr 7 <.>, -<.>
infixr 5 </>

pathSeparator, searchPathSeparator, extSeparator :: CHAR
pathSeparator = unsafeFromChar String.pathSeparator
searchPathSeparator = unsafeFromChar String.searchPathSeparator
extSeparator = unsafeFromChar String.extSeparator

pathSeparators :: [CHAR]
pathSeparators = map unsafeFromChar String.pathSeparators

isPathSeparator, isSearchPathSeparator, isExtSeparator :: CHAR -> Bool
isPathSeparator = String.isPathSeparator . toChar
isSearchPathSeparator = String.isSearchPathSeparator . toChar
isExtSeparator = String.isExtSeparator . toChar

hasExtension, hasDrive, isDrive, isAbsolute, isRelative, hasTrailingPathSeparator, isValid :: PATH -> Bool
hasExtension = String.hasExtension . units
hasDrive = String.hasDrive . units
isDrive = String.isDrive . units
isAbsolute = String.isAbsolute . units
isRelative = String.isRelative . units
hasTrailingPathSeparator = String.hasTrailingPathSeparator . units
isValid = String.isValid . units

takeExtension, takeExtensions, dropExtension, dropExtensions, takeDrive, dropDrive, takeFileName, dropFileName :: PATH -> PATH
takeExtension = mapped String.takeExtension
takeExtensions = mapped String.takeExtensions
dropExtension = mapped String.dropExtension
dropExtensions = mapped String.dropExtensions
takeDrive = mapped String.takeDrive
dropDrive = mapped String.dropDrive
takeFileName = mapped String.takeFileName
dropFileName = mapped String.dropFileName

takeBaseName, takeDirectory, addTrailingPathSeparator, dropTrailingPathSeparator, normalise, makeValid :: PATH -> PATH
takeBaseName = mapped String.takeBaseName
takeDirectory = mapped String.takeDirectory
addTrailingPathSeparator = mapped String.addTrailingPathSeparator
dropTrailingPathSeparator = mapped String.dropTrailingPathSeparator
normalise = mapped String.normalise
makeValid = mapped String.makeValid

addExtension, (<.>), replaceExtension, (-<.>), replaceExtensions, joinDrive, combine, (</>) :: PATH -> PATH -> PATH
addExtension = mapped . String.addExtension . units
(<.>) = mapped . (String.<.>) . units
replaceExtension = mapped . String.replaceExtension . units
(-<.>) = mapped . (String.-<.>) . units
replaceExtensions = mapped . String.replaceExtensions . units
joinDrive = mapped . String.joinDrive . units
combine = mapped . String.combine . units
(</>) = mapped . (String.</>) . units

replaceFileName, replaceBaseName, replaceDirectory, makeRelative :: PATH -> PATH -> PATH
replaceFileName = mapped . String.replaceFileName . units
replaceBaseName = mapped . String.replaceBaseName . units
replaceDirectory = mapped . String.replaceDirectory . units
makeRelative = mapped . String.makeRelative . units

splitExtension, splitExtensions, splitDrive, splitFileName :: PATH -> (PATH, PATH)
splitExtension = bimap fromUnits fromUnits . String.splitExtension . units
splitExtensions = bimap fromUnits fromUnits . String.splitExtensions . units
splitDrive = bimap fromUnits fromUnits . String.splitDrive . units
splitFileName = bimap fromUnits fromUnits . String.splitFileName . units

splitSearchPath, splitPath, splitDirectories :: PATH -> [PATH]
splitSearchPath = map fromUnits . String.splitSearchPath . units
splitPath = map fromUnits . String.splitPath . units
splitDirectories = map fromUnits . String.splitDirectories . units

isExtensionOf, equalFilePath :: PATH -> PATH -> Bool
isExtensionOf = String.isExtensionOf `on` units
equalFilePath = String.equalFilePath `on` units

stripExtension :: PATH -> PATH -> Maybe PATH
stripExtension extension = fmap fromUnits . String.stripExtension (units extension) . units

joinPath :: [PATH] -> PATH
joinPath = fromUnits . String.joinPath . map units

QUOTER :: QuasiQuoter
QUOTER = quoter encodeUtf isValid
