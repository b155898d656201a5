/** Common given names of many languages, leaving out those that are also everyday words or places. */
export const GIVEN_NAMES: ReadonlySet<string> = new Set(
  `aaron abdul adam adrian ahmed aisha alan albert alejandro alex alexander alexandra ali alice alicia amanda amir amy ana
  anders andrea andreas andrew angela anil ann anna anne anthony antonio arjun ashley barbara ben benjamin betty bob brandon
  brenda brian bruce camille carl carla carlos carmen carol caroline catherine charles charlie chen chloe chris christine
  christopher claire claudia cynthia daniel daniela dave david deborah dennis diana diego dmitri donald donna dorothy douglas
  edward elena elizabeth ella emily emma eric erik ethan eva eve fatima felix fernando francesca francisco gabriel gary george
  giovanni giulia greg gregory hannah hans harry hassan heather helen henry hiroshi ian ibrahim igor ingrid irina isabel
  isabella ivan jack jacob jacques james jane janet jason javier jean jeff jeffrey jennifer jeremy jessica jim joan joao joe
  johan john jonathan jorge jose josé joseph joshua joyce juan judith julia julie justin karen karl katarzyna kate katherine
  kathleen keith kelly kenji kenneth kevin kimberly klaus kwame larry lars laura lauren lea li liam linda lisa luca lucas lucia
  lucy luis lukas manuel marco margaret maria maría marie mario marta martha martin mary matteo matthew megan mehmet mei melissa
  mia michael michelle miguel mike mohamed mohammed muhammad nancy natalia nathan nicholas nicole nina noah olga oliver olivia
  omar pablo pamela patricia patrick paul paula pedro peter philip pierre piotr priya rachel rahul raj raymond rebecca ricardo
  richard robert roberto roger ronald ruth ryan sam samantha samuel sandra sara sarah scott sean sergei sharon simon sofia sophia
  sophie stefan stephanie stephen steve steven susan sven teresa thomas tim timothy tom tyler victor vincent walter wei william
  yuki yusuf zoe`.split(/\s+/),
);
